import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { Column, NO_ROW } from '../../structures/column.js';
import { Heap } from '../../structures/heap.js';
import { type SortKey, compareKeys } from '../sorting/comparers.js';
import { aggregating } from './aggregating.js';

/**
 * The least value; undefined of nothing, and NaN while there is a NaN. Null and undefined are skipped.
 *
 * Cost: O(log n) a change, also when the least value leaves.
 * @example
 * flights.connect().pipe(min((flight) => flight.delay));
 */
export function min<S extends ChangeSet, V extends SortKey>(
  valueOf: (item: ItemOf<S>) => V,
): OperatorFunction<S, NonNullable<V> | undefined> {
  return extreme('min', valueOf, 1);
}

/**
 * The greatest value; undefined of nothing, and NaN while there is a NaN. Null and undefined are skipped.
 *
 * Cost: O(log n) a change, also when the greatest value leaves.
 * @example
 * flights.connect().pipe(max((flight) => flight.delay));
 */
export function max<S extends ChangeSet, V extends SortKey>(
  valueOf: (item: ItemOf<S>) => V,
): OperatorFunction<S, NonNullable<V> | undefined> {
  return extreme('max', valueOf, -1);
}

function extreme<S extends ChangeSet, V extends SortKey>(
  name: string,
  valueOf: (item: ItemOf<S>) => V,
  sign: number,
): OperatorFunction<S, NonNullable<V> | undefined> {
  checkFunction(`${name}(valueOf)`, 'valueOf', valueOf);
  return aggregating<S, NonNullable<V>, NonNullable<V> | undefined>(
    name,
    (item) => valueOf(item) ?? ABSENT,
    () => {
      const values = new Column<NonNullable<V>>();
      /** The value; or a Date's time, as the Date may be mutated. */
      const ranks = new Column<SortKey>();
      // Keys without an order sort last, so comparing the other way round puts a NaN on top.
      const heap = new Heap((a, b) => compareKeys(ranks.get(b), ranks.get(a), -sign));
      return {
        add(value, row) {
          values.set(row, value);
          ranks.set(row, value instanceof Date ? value.getTime() : value);
          heap.push(row);
        },
        remove(_, row) {
          heap.remove(row);
          values.set(row, undefined);
          ranks.set(row, undefined);
        },
        result: () => (heap.peek() === NO_ROW ? undefined : values.get(heap.peek())),
      };
    },
  );
}
