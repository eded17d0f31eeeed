import { CountedTree } from '../structures/counted-tree.js';
import type { ListChange } from './change-set.js';
import { NOWHERE, type Placement, place, placementsToChanges } from './placements.js';

/** Whether changes that wait have grown enough to be netted, which then costs O(1) for each, amortised. */
export function isWorthNetting(waiting: number, afterLastNetting: number, size: number): boolean {
  return waiting > 2 * afterLastNetting + size + 1024;
}

/** A list's changes, with each item named at most twice: for its update and its move. O((n + c) log n). */
export function netByPosition<T>(changes: readonly ListChange<T>[], sizeBefore: number): ListChange<T>[] {
  // An item that no change has named yet is just its old position.
  const slots = new CountedTree<Placement<T> | number>();
  slots.load(Array.from({ length: sizeBefore }, (_, from) => from));
  const gone: Placement<T>[] = [];
  const named = (slot: Placement<T> | number, item: T): Placement<T> =>
    typeof slot === 'number' ? place(slot, NOWHERE, item) : slot;
  for (const change of changes) {
    const { index, reason } = change;
    if (reason === 'move') {
      slots.insert(index, named(slots.removeAt(change.previousIndex), change.item));
    } else if (reason === 'replace' || reason === 'refresh') {
      const slot = named(slots.at(index), reason === 'replace' ? change.previous : change.item);
      if (reason === 'replace') slot.item = change.item;
      if (slot.update !== 'replace') slot.update = reason;
      slots.set(index, slot);
    } else {
      const items = 'items' in change ? change.items : [change.item];
      const adds = reason === 'add' || reason === 'addRange';
      if (adds)
        slots.insertAll(
          index,
          items.map((item) => place(NOWHERE, NOWHERE, item)),
        );
      else for (const item of items) gone.push(named(slots.removeAt(index), item));
    }
  }
  const kept = slots.slice().flatMap((slot, to) => (typeof slot === 'number' ? [] : { ...slot, to }));
  return placementsToChanges(gone.concat(kept));
}
