import { checkAnswer, checkFunction, checkOneOf, checkOptions, describe } from '../../changes/arguments.js';

/**
 * A value that `<` orders. Numbers, BigInts, booleans and Dates come before strings. Null, undefined, NaN and an
 * invalid Date have no order, and come last.
 * @example
 * const keyOf = (flight: Flight): SortKey => flight.delay;
 */
export type SortKey = number | string | bigint | boolean | Date | null | undefined;

/**
 * What can be ordered without a `compare`: a SortKey or, after those, a value whose class has a static `compare`.
 * @example
 * const key: Orderable = Temporal.Now.plainDateISO();
 */
export type Orderable = SortKey | { equals(other: never): boolean };

/**
 * How keys are ordered.
 * @example
 * ascending((airport: Airport) => airport.name, { compare: new Intl.Collator('de').compare, nulls: 'first' });
 */
export interface OrderOptions<K = Orderable> {
  /** Orders two keys, neither of which is null, undefined, NaN or an invalid Date. */
  compare?: (a: NonNullable<K>, b: NonNullable<K>) => number;
  /** Where the keys without an order go, in either direction. By default last. */
  nulls?: 'first' | 'last';
}

const [NUMERIC, TEXT, COMPARABLE, NO_ORDER] = [0, 1, 2, 3];

/** One order for any keys. @param sign 1 for ascending, -1 for descending. */
export function keyOrder(
  call: string,
  sign: number,
  options: OrderOptions<never> = {},
): (a: unknown, b: unknown) => number {
  const { compare, nulls = 'last' } = checkOptions(call, options, ['compare', 'nulls']);
  if (compare !== undefined) checkFunction(call, 'compare', compare);
  checkOneOf(call, 'nulls', nulls, ['first', 'last']);
  const nullSign = nulls === 'last' ? 1 : -1;
  if (compare) {
    return (a, b) =>
      isMissing(a) || isMissing(b)
        ? nullSign * (+isMissing(a) - +isMissing(b))
        : sign * compare(a as never, b as never);
  }
  return (a, b) => {
    if (
      (typeof a === 'number' && typeof b === 'number') ||
      (typeof a === 'string' && typeof b === 'string')
    ) {
      if (a < b) return -sign;
      if (a > b) return sign;
      if (a === b) return 0;
    }
    const left = settled(call, a);
    const right = settled(call, b);
    const leftKind = kindOf(left);
    const rightKind = kindOf(right);
    if (leftKind === NO_ORDER || rightKind === NO_ORDER)
      return nullSign * (+(leftKind === NO_ORDER) - +(rightKind === NO_ORDER));
    if (leftKind !== rightKind) return sign * (leftKind - rightKind);
    if (leftKind === COMPARABLE) return sign * compareByClass(left as object, right as object);
    return (left as number) < (right as number) ? -sign : (left as number) > (right as number) ? sign : 0;
  };
}

/** What a key is ordered by: a primitive, which cannot be mutated, or a value whose class compares it. */
export function settled(call: string, key: unknown): unknown {
  if (typeof key !== 'object' || key === null) return key;
  if (key instanceof Date) return key.getTime();
  checkAnswer(call, key);
  let value: unknown;
  try {
    value = key.valueOf?.();
  } catch {
    if (compareOf(key)) return key;
    throw new TypeError(`${call}: ${describe(key)} refuses to be compared with <; pass the option compare`);
  }
  if (Object(value) !== value) return value;
  if (compareOf(key)) return key;
  return key.toString === Object.prototype.toString ? undefined : String(key);
}

function kindOf(key: unknown): number {
  if (typeof key === 'string') return TEXT;
  if (isMissing(key) || typeof key === 'symbol' || typeof key === 'function') return NO_ORDER;
  return typeof key === 'object' ? COMPARABLE : NUMERIC;
}

function isMissing(key: unknown): boolean {
  return (
    key === null || key === undefined || key !== key || (key instanceof Date && Number.isNaN(key.getTime()))
  );
}

function compareOf(key: object): ((a: object, b: object) => number) | undefined {
  const { compare } = (key.constructor ?? {}) as { compare?: unknown };
  return typeof compare === 'function' ? (compare as (a: object, b: object) => number) : undefined;
}

function compareByClass(a: object, b: object): number {
  const [left, right] = [a.constructor.name, b.constructor.name];
  return left === right ? compareOf(a)!.call(a.constructor, a, b) : left < right ? -1 : 1;
}
