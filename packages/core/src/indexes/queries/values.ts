import { checkAnswer } from '../../changes/arguments.js';

/** One value of a field, or an operand. Every blank is null. */
export type Scalar = NonNullable<unknown> | null;
/** What a field holds for a row. */
export type Value = Scalar | readonly Scalar[];

/** The kinds of value, a bit each. A BigInt is a number, and has a further bit. */
export const [NUMBER, TEXT, BOOLEAN, DATE, OBJECT, BIG, ARRAY] = [1, 2, 4, 8, 16, 32, 64];

export const isArray = Array.isArray as (value: unknown) => value is readonly Scalar[];

/** A Date is copied, since it may be mutated. */
export function scalarOf(given: unknown): Scalar {
  if (typeof given !== 'object') return given === undefined || given !== given ? null : given;
  if (!(given instanceof Date)) return checkAnswer('createIndex(source, fields)', given);
  return Number.isNaN(given.getTime()) ? null : new Date(given.getTime());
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

/** Whether a value passes a test: an array if any element does, and an empty one as a blank does. */
export function anyOf(value: Value, test: (scalar: Scalar) => boolean): boolean {
  return !isArray(value) ? test(value) : value.length === 0 ? test(null) : value.some(test);
}

/** Whether an object stands for its content, as Temporal's and decimals do. These are taken to be immutable. */
export function isValueType(value: object): boolean {
  const { equals, constructor, toString } = value as { equals?: unknown } & object;
  const compare = (constructor as { compare?: unknown } | undefined)?.compare;
  const hasText = typeof toString === 'function' && toString !== Object.prototype.toString;
  return hasText && (typeof equals === 'function' || typeof compare === 'function');
}

/** A Map key that two values share just if they are equal. */
export function identityOf(value: Scalar): unknown {
  // Texts that start with a zero are set aside for value types.
  if (typeof value === 'string') return value.charCodeAt(0) === 0 ? `\0${value}` : value;
  if (typeof value === 'bigint') {
    const number = Number(value);
    return Number.isFinite(number) && BigInt(number) === value ? number : value;
  }
  if (typeof value !== 'object' || value === null) return value;
  // No BigInt that is as small as a time stays one.
  if (value instanceof Date) return BigInt(value.getTime());
  return isValueType(value) ? `\0:${value.constructor.name}:${String(value)}` : value;
}

/** Whether two values are the same to every test and order. */
export function isSameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (isArray(a)) return isArray(b) && a.length === b.length && a.every((each, i) => isSameValue(each, b[i]));
  return a instanceof Date && b instanceof Date && a.getTime() === b.getTime();
}
