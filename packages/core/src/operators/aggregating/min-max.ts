import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { Column, NO_ROW } from '../../structures/column.js';
import { Heap } from '../../structures/heap.js';
import { type OrderOptions, type Orderable, keyOrder, sortKeyOf } from '../../values/key-order.js';
import { toScalar } from '../../values/equality.js';
import { aggregating } from './aggregating.js';

/**
 * The least value; undefined of nothing, and NaN while there is a NaN. Null and undefined are skipped.
 *
 * Cost: O(log n) a change, also when the least value leaves.
 * @example
 * flights.connect().pipe(min((flight) => flight.delay));
 */
export function min<S extends ChangeSet, V extends Orderable>(
  valueOf: (item: ItemOf<S>) => V,
): OperatorFunction<S, NonNullable<V> | undefined>;
/** The same by a `compare`, such as that of an `Intl.Collator`. */
export function min<S extends ChangeSet, V>(
  valueOf: (item: ItemOf<S>) => V,
  options: Pick<OrderOptions<V>, 'compare'>,
): OperatorFunction<S, NonNullable<V> | undefined>;
export function min(
  valueOf: (item: unknown) => unknown,
  options?: OrderOptions<never>,
): OperatorFunction<ChangeSet, unknown> {
  return extreme('min', valueOf, 1, options);
}

/**
 * The greatest value; undefined of nothing, and NaN while there is a NaN. Null and undefined are skipped.
 *
 * Cost: O(log n) a change, also when the greatest value leaves.
 * @example
 * flights.connect().pipe(max((flight) => flight.delay));
 */
export function max<S extends ChangeSet, V extends Orderable>(
  valueOf: (item: ItemOf<S>) => V,
): OperatorFunction<S, NonNullable<V> | undefined>;
/** The same by a `compare`, such as that of an `Intl.Collator`. */
export function max<S extends ChangeSet, V>(
  valueOf: (item: ItemOf<S>) => V,
  options: Pick<OrderOptions<V>, 'compare'>,
): OperatorFunction<S, NonNullable<V> | undefined>;
export function max(
  valueOf: (item: unknown) => unknown,
  options?: OrderOptions<never>,
): OperatorFunction<ChangeSet, unknown> {
  return extreme('max', valueOf, -1, options);
}

function extreme<S extends ChangeSet, V>(
  name: string,
  valueOf: (item: ItemOf<S>) => V,
  sign: number,
  options: Pick<OrderOptions<never>, 'compare'> = {},
): OperatorFunction<S, NonNullable<V> | undefined> {
  const call = `${name}(valueOf)`;
  checkFunction(call, 'valueOf', valueOf);
  // A NaN stays on top.
  const compare = keyOrder(call, sign, { ...checkOptions(call, options, ['compare']), nulls: 'first' });
  return aggregating<S, NonNullable<V>, NonNullable<V> | undefined>(
    name,
    (item) => valueOf(item) ?? ABSENT,
    () => {
      const values = new Column<NonNullable<V>>();
      /** What each value is ordered by, as a value such as a Date may be mutated. */
      const ranks = new Column<unknown>();
      const heap = new Heap((a, b) => compare(ranks.get(a), ranks.get(b)));
      return {
        add(value, row) {
          values.set(row, value);
          const rank = options.compare ? value : sortKeyOf(call, value);
          ranks.set(row, typeof rank === 'object' ? toScalar(rank) : rank);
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
