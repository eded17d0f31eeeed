import { type CacheChangeSet, type ChangeSet, type ListChangeSet, initialList } from './change-set.js';
import { checkCacheChange, checkKind, lookUp } from './check-change.js';
import { Mirror, applyToMap } from './mirror.js';

/**
 * The array or Map that results from a changeset; the argument is left alone. A change that does not fit
 * is a `ChangeSetError`.
 *
 * Cost: O(n) for the copy, and O(log n) a change.
 * @example
 * applyChanges(['a'], diffList(['a'], ['b', 'a'])); // ['b', 'a']
 */
export function applyChanges<T>(items: readonly T[], changeSet: ListChangeSet<T>): T[];
/** The same for a cache. */
export function applyChanges<T, K>(entries: ReadonlyMap<K, T>, changeSet: CacheChangeSet<T, K>): Map<K, T>;
export function applyChanges<T, K>(
  state: readonly T[] | ReadonlyMap<K, T>,
  changeSet: ChangeSet<T, K>,
): T[] | Map<K, T> {
  const call = 'applyChanges';
  checkKind(call, changeSet, 'get' in state ? 'cache' : 'list');
  if ('get' in state) {
    const entries = new Map(state);
    for (const change of (changeSet as CacheChangeSet<T, K>).changes) {
      checkCacheChange(call, change, lookUp(entries, change.key));
      applyToMap(entries, change);
    }
    return entries;
  }
  const mirror = new Mirror<T, K>(call);
  mirror.apply(initialList(state));
  mirror.apply(changeSet);
  return mirror.list.slice();
}
