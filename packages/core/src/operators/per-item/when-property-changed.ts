import { type OperatorFunction, map } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { merged } from './merge-many.js';
import { type NotifiesPropertyChanged, checkProperty, propertyChangesOf } from './property-changes.js';

/**
 * Each change of a property, or of any, on the items that are there: the item, the name and the new value.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache; O(1) an event.
 * @example
 * todos.connect().pipe(whenPropertyChanged('title')).subscribe(({ item, value }) => save(item, value));
 */
export function whenPropertyChanged<
  S extends ChangeSet<NotifiesPropertyChanged>,
  P extends keyof ItemOf<S> = keyof ItemOf<S>,
>(property?: P): OperatorFunction<S, { item: ItemOf<S>; name: P; value: ItemOf<S>[P] }> {
  checkProperty('whenPropertyChanged(property)', property);
  return merged(
    'whenPropertyChanged',
    (item) =>
      propertyChangesOf('whenPropertyChanged', item as NotifiesPropertyChanged, property).pipe(
        map(({ name }) => ({ item, name: name as P, value: item[name as P] })),
      ),
    false,
  );
}
