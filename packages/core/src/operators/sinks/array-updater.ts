import { type ListChange, type ListChangeSet, isSame } from '../../changes/change-set.js';
import { Mirror } from '../../changes/mirror.js';

/** Beyond this many splices, or items in one, a single pass over the array is cheaper. */
const MAX_SPLICES = 32;
const MAX_SPREAD = 1024;

/**
 * Makes a function that applies changesets to an array in place. The items are kept apart from the array as
 * well, so that a changeset is checked before any of it shows, and a reactive array may wrap what it holds.
 */
export function arrayUpdater<T>(array: T[]): (changeSet: ListChangeSet<T>) => void {
  const content = new Mirror<T>('bind');
  return (changeSet) => {
    content.apply(changeSet);
    const { initial, changes } = changeSet;
    if (!initial && costsLittle(changes)) return changes.forEach((change) => splice(array, change));
    const items = content.toArray();
    if (array.length > items.length) array.length = items.length;
    items.forEach((item, i) => {
      if (i === array.length || !isSame(array[i], item)) array[i] = item;
    });
  };
}

function costsLittle(changes: readonly ListChange<unknown>[]): boolean {
  let splices = 0;
  for (const change of changes) {
    if (change.reason === 'addRange' && change.items.length > MAX_SPREAD) return false;
    if (change.reason !== 'replace' && change.reason !== 'refresh') splices++;
  }
  return splices <= MAX_SPLICES;
}

function splice<T>(array: T[], change: ListChange<T>): void {
  const { index } = change;
  if (change.reason === 'replace') array[index] = change.item;
  else if (change.reason === 'add') array.splice(index, 0, change.item);
  else if (change.reason === 'remove') array.splice(index, 1);
  else if (change.reason === 'addRange') array.splice(index, 0, ...change.items);
  else if (change.reason === 'move') array.splice(index, 0, array.splice(change.previousIndex, 1)[0]);
  else if ('items' in change) array.splice(index, change.items.length);
}
