import { checkFunction } from '../../changes/arguments.js';
import { warn } from '../../changes/warnings.js';
import { type Live, checked } from '../live.js';
import { type OrderOptions, type Orderable, keyOrder } from '../../values/key-order.js';

/**
 * Negative if `a` comes first, positive if `b` does, and 0 for a tie.
 * @example
 * const byName: Comparer<Airport> = (a, b) => a.name.localeCompare(b.name);
 */
export type Comparer<T> = (a: T, b: T) => number;

/**
 * A comparer that puts the least key first. Strings compare by code unit, unless `compare` says otherwise.
 *
 * Cost: two calls of `keyOf` a comparison.
 * @example
 * flights.connect().pipe(sort(ascending((flight) => flight.origin)));
 */
export function ascending<T>(
  keyOf: (item: T) => Orderable,
  options?: Pick<OrderOptions, 'nulls'>,
): Comparer<T>;
/** The same by a `compare`, such as that of an `Intl.Collator`. */
export function ascending<T, K>(keyOf: (item: T) => K, options: OrderOptions<K>): Comparer<T>;
export function ascending<T>(keyOf: (item: T) => unknown, options?: OrderOptions<never>): Comparer<T> {
  return byKey('ascending(keyOf)', keyOf, 1, options);
}

/**
 * A comparer that puts the greatest key first.
 *
 * Cost: two calls of `keyOf` a comparison.
 * @example
 * flights.connect().pipe(top(10, descending((flight) => flight.delay)));
 */
export function descending<T>(
  keyOf: (item: T) => Orderable,
  options?: Pick<OrderOptions, 'nulls'>,
): Comparer<T>;
/** The same by a `compare`, such as that of an `Intl.Collator`. */
export function descending<T, K>(keyOf: (item: T) => K, options: OrderOptions<K>): Comparer<T>;
export function descending<T>(keyOf: (item: T) => unknown, options?: OrderOptions<never>): Comparer<T> {
  return byKey('descending(keyOf)', keyOf, -1, options);
}

function byKey<T>(
  call: string,
  keyOf: (item: T) => unknown,
  sign: number,
  options?: OrderOptions<never>,
): Comparer<T> {
  checkSortKey(call, keyOf);
  const compare = keyOrder(call, sign, options);
  return (a, b) => compare(keyOf(a), keyOf(b));
}

/**
 * A comparer that asks each of the comparers in turn, until one does not tie.
 *
 * Cost: that of the comparers asked.
 * @example
 * const order = compareBy<Flight>(descending((f) => f.delay), ascending((f) => f.id));
 */
export function compareBy<T>(...comparers: Comparer<T>[]): Comparer<T> {
  for (const comparer of comparers) checkComparer('compareBy(...comparers)', comparer, 'each comparer');
  return (a, b) => {
    for (let i = 0; i < comparers.length; i++) {
      const order = comparers[i](a, b);
      if (order) return order;
    }
    return 0;
  };
}

export function checkComparer(call: string, comparer: Comparer<never>, name = 'comparer'): void {
  checkFunction(call, name, comparer);
  if (comparer.length === 1)
    warn(`${call}: a comparer takes two items, and this takes one; for a key, use ascending(keyOf)`);
}

export function checkSortKey(call: string, keyOf: (item: never) => unknown): void {
  checkFunction(call, 'keyOf', keyOf);
  if (keyOf.length === 2) warn(`${call}: keyOf takes one item, and this takes two; for a comparer, use sort`);
}

export function liveComparer<T>(call: string, comparer: Live<Comparer<T>>): Live<Comparer<T>> {
  return checked(comparer, (next) => checkComparer(call, next));
}
