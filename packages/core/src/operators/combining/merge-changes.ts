import type { Observable } from 'rxjs';
import type { CacheChangeSet, ChangeSet, WithItem } from '../../changes/change-set.js';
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
