import type { OperatorFunction } from 'rxjs';
import { checkOneOf } from '../../changes/arguments.js';
import type { Change, ChangeSet, ItemOf, KeyOf } from '../../changes/change-set.js';
import { type ItemReason, itemsOf, reasonOf } from '../../changes/items-by-reason.js';
import { observing } from '../../rows/boundary/observing.js';

/**
 * What happened to one item.
 * @example
 * const describe = ({ reason, item }: ItemChange<Mail, number>) => `${reason} ${item.subject}`;
 */
export interface ItemChange<T, K> {
  reason: ItemReason;
  item: T;
  /** Its key in a cache; undefined in a list. */
  key: K;
  /** For a replace, the item that went. */
  previous?: T;
}

/**
 * The changes that have one of the reasons, or any, item by item: one array an edit, never empty. These are
 * events and not changesets, because a stream with some changes left out would corrupt later operators.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * mails.connect().pipe(itemChanges('add', 'replace')).subscribe((changes) => index(changes));
 */
export function itemChanges<S extends ChangeSet>(
  ...reasons: ItemReason[]
): OperatorFunction<S, ItemChange<ItemOf<S>, KeyOf<S>>[]> {
  for (const reason of reasons)
    checkOneOf('itemChanges(...reasons)', 'each reason', reason, [
      'add',
      'remove',
      'replace',
      'refresh',
      'move',
    ]);
  return observing('itemChanges', (vertex) => (delta) => {
    const { changes } = delta.unpack();
    const chosen = (changes as readonly Change[]).flatMap((change) => {
      const reason = reasonOf(change);
      if (reasons.length > 0 && !reasons.includes(reason)) return [];
      const key = 'key' in change ? change.key : undefined;
      return itemsOf(change).map((item) => ({
        reason,
        item,
        key,
        ...('previous' in change && { previous: change.previous }),
      }));
    });
    if (chosen.length > 0) vertex.emit(chosen);
  });
}
