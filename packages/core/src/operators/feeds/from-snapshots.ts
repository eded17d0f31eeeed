import { type Observable, type ObservableInput, from, map, startWith } from 'rxjs';
import { checkOneOf, checkOptions, checkedKeys, toItems } from '../../changes/arguments.js';
import {
  type CacheChangeSet,
  type ChangeSet,
  type ListChangeSet,
  initialCache,
  initialList,
} from '../../changes/change-set.js';
import type { DiffOptions } from '../../changes/diff.js';
import { warn } from '../../changes/warnings.js';
import { asFeed } from '../../propagation/completing.js';
import { resync } from '../switching/resync.js';

/**
 * The differences between successive full snapshots, as when polling an API, as a cache. It starts empty.
 * Fetched items are new objects each time, so pass `equals` to leave out those that are unchanged.
 *
 * Cost: O(n) a snapshot.
 * @example
 * fromSnapshots(timer(0, 5000).pipe(switchMap(fetchFlights)), { keyOf: (f) => f.id, equals: sameFlight });
 */
export function fromSnapshots<T, K>(
  snapshots: ObservableInput<Iterable<T>>,
  options: DiffOptions<T> & { keyOf: (item: T) => K; kind?: 'cache' },
): Observable<CacheChangeSet<T, K>>;
/**
 * The same as a list, in the snapshots' order: without `keyOf`, or with it and `kind: 'list'`.
 *
 * Cost: O(n log n) a snapshot.
 * @example
 * fromSnapshots(rankings$, { kind: 'list', keyOf: (team) => team.id });
 */
export function fromSnapshots<T>(
  snapshots: ObservableInput<Iterable<T>>,
  options?: DiffOptions<T> & { kind?: 'list' },
): Observable<ListChangeSet<T>>;
export function fromSnapshots<T>(
  snapshots: ObservableInput<Iterable<T>>,
  options: DiffOptions<T> & { kind?: 'list' | 'cache' } = {},
): Observable<ChangeSet> {
  const name = 'fromSnapshots';
  const { keyOf, equals, kind } = checkOptions(name, options, ['keyOf', 'equals', 'kind']);
  if (kind !== undefined) checkOneOf(name, 'kind', kind, ['list', 'cache']);
  if (kind === 'cache' && !keyOf) warn(`${name}: a cache needs keyOf; without it, this is a list`);
  const keyFor = keyOf && checkedKeys(name, keyOf);
  const toInitial = (snapshot: Iterable<T>): ChangeSet<T> => {
    const items = toItems(name, snapshot);
    if (!keyFor || kind === 'list') return initialList(items);
    return initialCache(new Map(items.map((item) => [keyFor(item), item])));
  };
  return from(snapshots).pipe(
    startWith([]),
    map(toInitial),
    resync<ChangeSet<T>>({ keyOf, equals }),
    asFeed(name),
  );
}
