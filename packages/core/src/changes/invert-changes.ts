import { type Change, type ChangeSet, type WithItem, changeSetOf } from './change-set.js';

const OPPOSITE = {
  add: 'remove',
  remove: 'add',
  addRange: 'removeRange',
  removeRange: 'addRange',
  clear: 'addRange',
  refresh: 'refresh',
} as const;

/**
 * The changeset that undoes this one. A refresh stays a refresh: what was changed in place is not known.
 *
 * Cost: O(1) a change.
 * @example
 * applyChanges([1, 2], invertChanges(diffList([1], [1, 2]))); // [1]
 */
export function invertChanges<S extends ChangeSet>(changeSet: S): WithItem<S> {
  const changes: readonly Change[] = changeSet.changes;
  return changeSetOf(changeSet.kind, false, changes.map(invertChange).reverse());
}

export function invertChange<C extends Change>(change: C): C {
  if (change.reason === 'replace') return { ...change, item: change.previous, previous: change.item };
  if (change.reason === 'move')
    return { ...change, index: change.previousIndex, previousIndex: change.index };
  return { ...change, reason: OPPOSITE[change.reason] };
}
