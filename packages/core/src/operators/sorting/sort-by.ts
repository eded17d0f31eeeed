import { type OperatorFunction, isObservable } from 'rxjs';
import { checkOneOf } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { toScalar } from '../../values/equality.js';
import { checkSortKey } from './comparers.js';
import { type OrderOptions, type Orderable, keyOrder, sortKeyOf } from '../../values/key-order.js';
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
  keyOf: (item: ItemOf<S>) => Orderable,
  direction?: 'asc' | 'desc',
  options?: Pick<OrderOptions, 'nulls'>,
): OperatorFunction<S, ListChangeSet<ItemOf<S>>>;
/** The same by a `compare`, such as that of an `Intl.Collator`. */
export function sortBy<S extends ChangeSet, K>(
  keyOf: (item: ItemOf<S>) => K,
  ...order: [direction: 'asc' | 'desc' | undefined, options: OrderOptions<K>] | [options: OrderOptions<K>]
): OperatorFunction<S, ListChangeSet<ItemOf<S>>>;
export function sortBy<S extends ChangeSet>(
  keyOf: (item: ItemOf<S>) => unknown,
  direction: 'asc' | 'desc' | OrderOptions<never> = 'asc',
  options?: OrderOptions<never>,
): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  const call = 'sortBy(keyOf, direction)';
  if (typeof direction === 'object' && direction !== null && !isObservable(direction))
    [direction, options] = ['asc', direction];
  checkSortKey(call, keyOf);
  checkOneOf(call, 'direction', direction, ['asc', 'desc']);
  // What is remembered must not change when the item's Date or bytes are mutated.
  const keep = (key: unknown): unknown => {
    const sortKey = options?.compare ? key : sortKeyOf(call, key);
    return typeof sortKey === 'object' ? toScalar(sortKey) : sortKey;
  };
  return sorted<S>('sortBy', keyOrder(call, direction === 'asc' ? 1 : -1, options), (item) =>
    keep(keyOf(item)),
  );
}
