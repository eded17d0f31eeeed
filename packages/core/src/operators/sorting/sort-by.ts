import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkOneOf } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { type SortKey, compareKeys } from './comparers.js';
import { sorted } from './sorted.js';

/**
 * The items as a list sorted by a key; null, undefined and NaN come last. Keys are remembered, so mutated
 * items may be refreshed one by one.
 *
 * Cost: O(log n) and one call of `keyOf` a change; O(log² n) among a list's ties.
 * @example
 * flights.connect().pipe(sortBy((flight) => flight.delay, 'desc'));
 */
export function sortBy<S extends ChangeSet>(
  keyOf: (item: ItemOf<S>) => SortKey,
  direction: 'asc' | 'desc' = 'asc',
): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  checkFunction('sortBy(keyOf, direction)', 'keyOf', keyOf);
  checkOneOf('sortBy(keyOf, direction)', 'direction', direction, ['asc', 'desc']);
  const sign = direction === 'asc' ? 1 : -1;
  return sorted<S>(
    'sortBy',
    (a: SortKey, b: SortKey) => compareKeys(a, b, sign),
    (item) => {
      const key = keyOf(item);
      // A Date can be mutated; its time cannot.
      return key instanceof Date ? key.getTime() : key;
    },
  );
}
