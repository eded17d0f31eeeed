import { type ListChange, isSame } from '../../changes/change-set.js';

/** Beyond this many splices, or items in one, a single pass over the array is cheaper. */
const MAX_SPLICES = 32;
const MAX_SPREAD = 1024;

/**
 * Applies checked changes to an array in place; without any, it writes all items.
 * What it holds is only compared, as a reactive array may wrap it.
 * @param all The items after the changes.
 */
export function updateArray<T>(
  array: T[],
  changes: readonly ListChange<T>[] | undefined,
  all: () => T[],
): void {
  if (changes && costsLittle(changes)) return changes.forEach((change) => splice(array, change));
  const items = all();
  if (array.length > items.length) array.length = items.length;
  items.forEach((item, i) => {
    if (i === array.length || !isSame(array[i], item)) array[i] = item;
  });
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
