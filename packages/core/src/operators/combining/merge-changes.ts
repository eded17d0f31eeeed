import type { Observable } from 'rxjs';
import type {
  CacheChangeSet,
  ChangeSet,
  ItemOf,
  KeyOf,
  ListChangeSet,
  WithItem,
} from '../../changes/change-set.js';
import { type Comparer, checkComparer } from '../sorting/comparers.js';
import { fixedStreams } from './fixed-streams.js';

/**
 * Lists end to end in argument order, duplicates kept; caches as `or`. Use it in place of RxJS `merge`.
 *
 * Cost: O(log n) a change.
 * @example
 * mergeChanges(pinned.connect(), recent.connect());
 */
export function mergeChanges<S extends ChangeSet>(...streams: Observable<S>[]): Observable<WithItem<S>>;
/** Lists of different items give their union. */
export function mergeChanges<S extends ListChangeSet<unknown>[]>(
  ...streams: { [I in keyof S]: Observable<S[I]> }
): Observable<ListChangeSet<ItemOf<S[number]>>>;
/** So do caches, of their items and of their keys. */
export function mergeChanges<S extends CacheChangeSet<unknown, unknown>[]>(
  ...streams: { [I in keyof S]: Observable<S[I]> }
): Observable<CacheChangeSet<ItemOf<S[number]>, KeyOf<S[number]>>>;
/**
 * Caches, with a comparer last: of the items under one key, the one that comes first wins.
 * @example
 * mergeChanges(london.connect(), paris.connect(), ascending((offer: Offer) => offer.price));
 */
export function mergeChanges<T, K>(
  ...streams: [...Observable<CacheChangeSet<T, K>>[], Comparer<T> | { comparer: Comparer<T> }]
): Observable<CacheChangeSet<T, K>>;
export function mergeChanges(...streams: unknown[]): Observable<ChangeSet> {
  const last = streams.at(-1) as Comparer<never> | { comparer?: Comparer<never> } | undefined;
  const comparer = typeof last === 'function' ? last : last?.comparer;
  if (comparer !== undefined) checkComparer('mergeChanges(...streams, comparer)', comparer);
  return fixedStreams(
    'mergeChanges',
    'merge',
    streams.slice(0, comparer && -1) as Observable<ChangeSet>[],
    comparer,
  );
}
