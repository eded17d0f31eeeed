import { checkAnswer } from '../../changes/arguments.js';
import { type Scalar, areEqual, bytesOf, isValueType, toScalar } from '../../values/equality.js';

export type { Scalar };
/** What a field holds for a row: one value, or an array of them. */
export type Value = Scalar | readonly Scalar[];

/** The kinds of value, a bit each. A BigInt is a NUMBER, and has the bit BIG_INT as well. */
export const [NUMBER, TEXT, BOOLEAN, DATE, OBJECT, BIG_INT, ARRAY] = [1, 2, 4, 8, 16, 32, 64];

export const isArray = Array.isArray as (value: unknown) => value is readonly Scalar[];

export function scalarOf(given: unknown): Scalar {
  return toScalar(checkAnswer('createIndex(source, fields)', given));
}

export function valueOf(given: unknown): Value {
  return isArray(given) ? Array.from(given, scalarOf) : scalarOf(given);
}

/** 0 for a blank. */
export function kindOf(value: Scalar): number {
  if (typeof value === 'number' || typeof value === 'bigint') return NUMBER;
  if (typeof value === 'string') return TEXT;
  return value === null ? 0 : typeof value === 'boolean' ? BOOLEAN : value instanceof Date ? DATE : OBJECT;
}

/** The bits of all kinds that a value is or holds. */
export function kindsIn(value: Value): number {
  // A row's key may be NaN, which no array of numbers can hold.
  if (!isArray(value))
    return typeof value === 'bigint' ? NUMBER | BIG_INT : value !== value ? OBJECT : kindOf(value);
  let kinds = ARRAY;
  for (const element of value) kinds |= kindOf(element) | (typeof element === 'bigint' ? BIG_INT : 0);
  return kinds;
}

/** Whether a value passes a test: an array if any element does, and an empty array as a blank does. */
export function anyOf(value: Value, test: (scalar: Scalar) => boolean): boolean {
  return !isArray(value) ? test(value) : value.length === 0 ? test(null) : value.some(test);
}

/** Whether a field's new value can be left unwritten, because no query could tell it from the old one. */
export function isSameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (isArray(a)) return isArray(b) && a.length === b.length && a.every((each, i) => isSameValue(each, b[i]));
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime();
  return bytesOf(a) !== undefined && areEqual(a, b);
}

/** Whether the index holds the item's own object, which the application may change in place. */
export function isMutable(value: Scalar): boolean {
  return kindOf(value) === OBJECT && !bytesOf(value as object) && !isValueType(value as object);
}
