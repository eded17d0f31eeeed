import type { Change } from './change-set.js';

/**
 * What can happen to one item. A range counts as an `add` or a `remove` of each of its items.
 * @example
 * const reasons: ItemReason[] = ['add', 'remove'];
 */
export type ItemReason = 'add' | 'remove' | 'replace' | 'refresh' | 'move';

export function reasonOf({ reason }: Change): ItemReason {
  return reason === 'addRange' ? 'add' : reason === 'removeRange' || reason === 'clear' ? 'remove' : reason;
}

export function itemsOf<T>(change: Change<T>): readonly T[] {
  return 'items' in change ? change.items : [change.item];
}

/** The items of the changes that have one of the reasons, in order. */
export function itemsByReason<T>(changes: readonly Change<T>[], reasons: readonly ItemReason[]): T[] {
  const items: T[] = [];
  for (const change of changes) {
    if (reasons.includes(reasonOf(change))) for (const item of itemsOf(change)) items.push(item);
  }
  return items;
}
