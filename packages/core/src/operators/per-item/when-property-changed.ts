import { type OperatorFunction, map } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { merged } from './merge-many.js';
import {
  type NotifiesPropertyChanged,
  type PropertyPath,
  type PropertyValue,
  checkProperty,
  propertyChangesOf,
  valueAt,
} from './property-changes.js';

/**
 * Each change of a property or a dotted path, or of any property, on the items that are there: the item, the name and the new value.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache; O(1) an event.
 * @example
 * todos.connect().pipe(whenPropertyChanged('title')).subscribe(({ item, value }) => save(item, value));
 */
export function whenPropertyChanged<
  S extends ChangeSet<NotifiesPropertyChanged>,
  P extends PropertyPath<ItemOf<S>> = keyof ItemOf<S>,
>(property?: P): OperatorFunction<S, { item: ItemOf<S>; name: P; value: PropertyValue<ItemOf<S>, P> }> {
  checkProperty('whenPropertyChanged(property)', property);
  return merged(
    'whenPropertyChanged',
    (item) =>
      propertyChangesOf('whenPropertyChanged', item as NotifiesPropertyChanged, property).pipe(
        map(({ name }) => ({
          item,
          name: name as P,
          value: valueAt(item as object, name) as PropertyValue<ItemOf<S>, P>,
        })),
      ),
    false,
  );
}
