import { checkAnswer, checkFunction, checkOneOf, checkOptions, describe } from '../changes/arguments.js';
import { warn } from '../changes/warnings.js';
import { bytesOf, classNameOf, isBlank } from './equality.js';

/**
 * A value that `<` orders. Numbers, BigInts, booleans and Dates come before strings. Null, undefined, NaN and an
 * invalid Date have no order, and come last.
 * @example
 * const keyOf = (flight: Flight): SortKey => flight.delay;
 */
export type SortKey = number | string | bigint | boolean | Date | null | undefined;

/**
 * What can be ordered without a `compare`: a SortKey or, after those, bytes and values whose class compares them, as
 * decimals and Temporal's values do.
 * @example
 * const key: Orderable = Temporal.Now.plainDateISO();
 */
export type Orderable =
  | SortKey
  | Uint8Array
  | { equals(other: never): boolean }
  | { comparedTo(other: never): number | null }
  | { compareTo(other: never): number }
  | { cmp(other: never): number }
  | { valueOf(): number | bigint };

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

/** The methods by which classes compare their instances: decimal.js and bignumber.js, js-joda, big.js, and many others. */
const COMPARE_METHODS = ['comparedTo', 'compareTo', 'cmp', 'compare'];

/**
 * One total order for any keys.
 * @param call Starts the messages about objects that have no order. Without it, such objects come last in silence.
 * @param sign 1 for ascending, -1 for descending.
 */
export function keyOrder(
  call: string | undefined,
  sign: number,
  options: OrderOptions<never> = {},
): (a: unknown, b: unknown) => number {
  const { compare, nulls = 'last' } = call ? checkOrderOptions(call, options) : options;
  const nullSign = nulls === 'last' ? 1 : -1;
  if (compare) {
    return (a, b) =>
      isBlank(a) || isBlank(b)
        ? nullSign * (+isBlank(a) - +isBlank(b))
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
    const left = sortKeyOf(call, a);
    const right = sortKeyOf(call, b);
    const leftKind = kindOf(left);
    const rightKind = kindOf(right);
    if (leftKind === NO_ORDER || rightKind === NO_ORDER)
      return nullSign * (+(leftKind === NO_ORDER) - +(rightKind === NO_ORDER));
    if (leftKind !== rightKind) return sign * (leftKind - rightKind);
    if (leftKind === COMPARABLE) return sign * compareObjects(left as object, right as object);
    return (left as number) < (right as number) ? -sign : (left as number) > (right as number) ? sign : 0;
  };
}

export function checkOrderOptions(call: string, options: OrderOptions<never>): OrderOptions<never> {
  const { compare, nulls = 'last' } = checkOptions(call, options, ['compare', 'nulls']);
  if (compare !== undefined) checkFunction(call, 'compare', compare);
  checkOneOf(call, 'nulls', nulls, ['first', 'last']);
  return options;
}

/**
 * What a key is ordered by: a primitive, bytes, or an object whose class compares it. Undefined if it has no order.
 * An object without a comparison or a numeric `valueOf` is warned of.
 */
export function sortKeyOf(call: string | undefined, key: unknown): unknown {
  if (typeof key !== 'object' || key === null) return key;
  if (key instanceof Date) return key.getTime();
  if (bytesOf(key)) return key;
  if (hasComparison(key)) return isNotANumber(key) ? undefined : key;
  if (call) checkAnswer(call, key);
  let value: unknown;
  try {
    value = typeof key.valueOf === 'function' ? key.valueOf() : key;
  } catch {
    if (!call) return undefined;
    throw new TypeError(`${call}: ${describe(key)} refuses to be compared with <; pass the option compare`);
  }
  if (Object(value) !== value && (typeof value !== 'string' || key instanceof String)) return value;
  const text = typeof value === 'string' ? value : textOf(key);
  const outcome = text === undefined ? 'it is placed with the blanks' : 'it is ordered by its text';
  if (call)
    warn(
      `${call}: ${describe(key)} has no comparison and no numeric valueOf, so ${outcome}; pass the option compare`,
    );
  return text;
}

/** Objects are compared only with those of the same family: bytes with bytes, and others within their class. */
export function familyOf(comparable: object): string {
  return bytesOf(comparable) ? '' : classNameOf(comparable);
}

function kindOf(key: unknown): number {
  if (typeof key === 'string') return TEXT;
  if (isBlank(key) || typeof key === 'symbol' || typeof key === 'function') return NO_ORDER;
  return typeof key === 'object' ? COMPARABLE : NUMERIC;
}

/** An object's own text, if it has one. JSON can have a field named `toString`, and an array can hold such JSON. */
function textOf(key: object): string | undefined {
  try {
    return key.toString === Object.prototype.toString ? undefined : String(key);
  } catch {
    return undefined;
  }
}

type Methods = Record<string, ((...others: object[]) => number) | undefined>;

function hasComparison(key: object): boolean {
  return hasStaticCompare(key) || compareMethodOf(key) !== undefined;
}

function hasStaticCompare(key: object): boolean {
  return typeof (key.constructor as unknown as Methods | undefined)?.compare === 'function';
}

function compareMethodOf(key: object): string | undefined {
  return COMPARE_METHODS.find((name) => typeof (key as Methods)[name] === 'function');
}

/** A decimal can be NaN, which compares with nothing. */
function isNotANumber(key: { isNaN?: unknown }): boolean {
  return typeof key.isNaN === 'function' && key.isNaN() === true;
}

function compareObjects(a: object, b: object): number {
  const [left, right] = [familyOf(a), familyOf(b)];
  if (left !== right) return left < right ? -1 : 1;
  const bytes = bytesOf(a);
  if (bytes) return compareBytes(bytes, bytesOf(b)!);
  return hasStaticCompare(a)
    ? (a.constructor as unknown as Methods).compare!(a, b)
    : (a as Methods)[compareMethodOf(a)!]!(b);
}

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}
