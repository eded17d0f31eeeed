import type { ListChange } from '../changes/change-set.js';
import { itemsOf, reasonOf } from '../changes/items-by-reason.js';

/**
 * An event of `ReactiveList.collectionChanged`. Indexes are exact when the events are applied in order.
 * A `reset` carries the whole new content.
 * @example
 * list.collectionChanged.subscribe((event) => event.action === 'add' && console.log(event.index, event.items));
 */
export type CollectionChange<T> =
  | { action: 'add' | 'remove' | 'reset'; index: number; items: readonly T[] }
  | { action: 'replace'; index: number; items: readonly T[]; previousItems: readonly T[] }
  | { action: 'move'; index: number; items: readonly T[]; previousIndex: number };

export function toCollectionChange<T>(change: ListChange<T>): CollectionChange<T> {
  const { index } = change;
  const items = itemsOf(change);
  if (change.reason === 'move') return { action: 'move', index, items, previousIndex: change.previousIndex };
  if (change.reason === 'replace')
    return { action: 'replace', index, items, previousItems: [change.previous] };
  if (change.reason === 'refresh') return { action: 'replace', index, items, previousItems: items };
  return { action: reasonOf(change) === 'add' ? 'add' : 'remove', index, items };
}
