import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { refreshing } from './auto-refresh-on.js';
import {
  type NotifiesPropertyChanged,
  type PropertyPath,
  checkProperty,
  propertyChangesOf,
} from './property-changes.js';

/**
 * Passes the stream on, and refreshes an item when its `propertyChanged` fires, for one property or for any.
 * A path such as `'buyer.vip'` follows a replaced parent.
 *
 * Cost: O(log n) a change or a refresh for a list, O(1) for a cache.
 * @example
 * todos.connect().pipe(autoRefresh('done'), filter((todo) => !todo.done));
 */
export function autoRefresh<S extends ChangeSet<NotifiesPropertyChanged>>(
  property?: PropertyPath<ItemOf<S>>,
): OperatorFunction<S, OneForOne<S>> {
  checkProperty('autoRefresh(property)', property);
  return refreshing('autoRefresh', (item) =>
    propertyChangesOf('autoRefresh', item as NotifiesPropertyChanged, property),
  );
}
