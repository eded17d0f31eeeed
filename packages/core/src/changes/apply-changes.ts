import {
  type CacheChangeSet,
  type ChangeSet,
  type ListChangeSet,
  initialCache,
  initialList,
} from './change-set.js';
import { checkKind } from './check-change.js';
import { Mirror } from './mirror.js';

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
  const start = 'get' in state ? initialCache(state) : initialList(state);
  checkKind('applyChanges', changeSet, start.kind);
  const mirror = new Mirror<T, K>('applyChanges');
  mirror.apply(start);
  mirror.apply(changeSet);
  return start.kind === 'list' ? mirror.list.slice() : mirror.entries;
}
