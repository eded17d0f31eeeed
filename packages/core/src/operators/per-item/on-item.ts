import type { MonoTypeOperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { Change, ChangeSet, ItemOf } from '../../changes/change-set.js';
import { type ItemReason, itemsOf, reasonOf } from '../../changes/items-by-reason.js';
import { observing } from '../../rows/boundary/observing.js';

/**
 * Calls `action` for each added item, the initial ones too, and passes the stream on.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * mails.connect().pipe(onItemAdded((mail) => notify(mail)));
 */
export function onItemAdded<S extends ChangeSet>(
  action: (item: ItemOf<S>) => void,
): MonoTypeOperatorFunction<S> {
  return onItem('onItemAdded', 'add', action);
}

/**
 * Calls `action` for each removed item, and passes the stream on. It is not called for a replaced item or on
 * unsubscribing; `subscribeMany` covers those.
 *
 * Cost: as `onItemAdded`.
 * @example
 * mails.connect().pipe(onItemRemoved((mail) => selection.delete(mail)));
 */
export function onItemRemoved<S extends ChangeSet>(
  action: (item: ItemOf<S>) => void,
): MonoTypeOperatorFunction<S> {
  return onItem('onItemRemoved', 'remove', action);
}

/**
 * Calls `action` for each replace, and passes the stream on.
 *
 * Cost: as `onItemAdded`.
 * @example
 * quotes.connect().pipe(onItemReplaced((quote, previous) => flash(quote.price > previous.price)));
 */
export function onItemReplaced<S extends ChangeSet>(
  action: (item: ItemOf<S>, previous: ItemOf<S>) => void,
): MonoTypeOperatorFunction<S> {
  return onItem('onItemReplaced', 'replace', action);
}

/**
 * Calls `action` for each refreshed item, and passes the stream on.
 *
 * Cost: as `onItemAdded`.
 * @example
 * rows.connect().pipe(autoRefresh(), onItemRefreshed((row) => save(row)));
 */
export function onItemRefreshed<S extends ChangeSet>(
  action: (item: ItemOf<S>) => void,
): MonoTypeOperatorFunction<S> {
  return onItem('onItemRefreshed', 'refresh', action);
}

function onItem<S extends ChangeSet, T>(
  name: string,
  reason: ItemReason,
  action: (...items: T[]) => void,
): MonoTypeOperatorFunction<S> {
  checkFunction(`${name}(action)`, 'action', action);
  return observing<T>(name, (vertex) => (delta) => {
    for (const change of delta.unpack().changes as readonly Change<T>[]) {
      if (reasonOf(change) !== reason) continue;
      if (change.reason === 'replace') action(change.item, change.previous);
      else for (const item of itemsOf(change)) action(item);
    }
    vertex.emit(delta);
  });
}
