import { checkFunction } from '../../changes/arguments.js';

/**
 * Negative if `a` comes first, positive if `b` does, and 0 for a tie.
 * @example
 * const byName: Comparer<Airport> = (a, b) => a.name.localeCompare(b.name);
 */
export type Comparer<T> = (a: T, b: T) => number;

/**
 * A value that `<` orders. Null, undefined, NaN and an invalid Date have no order, and come last.
 * @example
 * const keyOf = (flight: Flight): SortKey => flight.delay;
 */
export type SortKey = number | string | bigint | boolean | Date | null | undefined;

/** @param sign 1 for ascending, -1 for descending. Keys without an order come last either way. */
export function compareKeys(a: SortKey, b: SortKey, sign: number): number {
  if (a !== null && b !== null) {
    if (a! < b!) return -sign;
    if (a! > b!) return sign;
  }
  return Number(hasNoOrder(a)) - Number(hasNoOrder(b));
}

function hasNoOrder(key: SortKey): boolean {
  return key === null || !(key! <= key!);
}

/**
 * A comparer that puts the least key first. Strings compare by code unit.
 *
 * Cost: two calls of `keyOf` a comparison.
 * @example
 * flights.connect().pipe(sort(ascending((flight) => flight.origin)));
 */
export function ascending<T>(keyOf: (item: T) => SortKey): Comparer<T> {
  checkFunction('ascending(keyOf)', 'keyOf', keyOf);
  return (a, b) => compareKeys(keyOf(a), keyOf(b), 1);
}

/**
 * A comparer that puts the greatest key first.
 *
 * Cost: two calls of `keyOf` a comparison.
 * @example
 * flights.connect().pipe(top(10, descending((flight) => flight.delay)));
 */
export function descending<T>(keyOf: (item: T) => SortKey): Comparer<T> {
  checkFunction('descending(keyOf)', 'keyOf', keyOf);
  return (a, b) => compareKeys(keyOf(a), keyOf(b), -1);
}

/**
 * A comparer that asks each of the comparers in turn, until one does not tie.
 *
 * Cost: that of the comparers asked.
 * @example
 * const order = compareBy<Flight>(descending((f) => f.delay), ascending((f) => f.id));
 */
export function compareBy<T>(...comparers: Comparer<T>[]): Comparer<T> {
  for (const comparer of comparers) checkFunction('compareBy(...comparers)', 'each comparer', comparer);
  return (a, b) => {
    for (let i = 0; i < comparers.length; i++) {
      const order = comparers[i](a, b);
      if (order) return order;
    }
    return 0;
  };
}
