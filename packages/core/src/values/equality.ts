// The values folder holds the one rule for when two values are equal (this file) and which comes first (key-order.ts).
// Conditions, orders, facets, groups and `countBy` all follow it. Testing equality never throws, whatever a value holds.

/** A value that is not an array of values. Every blank (null, undefined, NaN, an invalid Date) is null. */
export type Scalar = NonNullable<unknown> | null;

export function isBlank(value: unknown): boolean {
  if (typeof value !== 'object') return value === undefined || value !== value;
  return value === null || (value instanceof Date && Number.isNaN(value.getTime()));
}

/** The content of a Uint8Array, a Buffer or an ArrayBuffer, of any realm. Undefined for other objects. */
export function bytesOf(value: object): Uint8Array | undefined {
  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  return tag === 'Uint8Array' ? (value as Uint8Array) : undefined;
}

/** A value as it is now: a blank becomes null, and Dates and bytes are copied, since they may be mutated. */
export function toScalar(value: unknown): Scalar {
  if (isBlank(value)) return null;
  if (typeof value !== 'object') return value as Scalar;
  if (value instanceof Date) return new Date(value.getTime());
  const bytes = bytesOf(value as object);
  if (!bytes) return value;
  // Buffer's own `slice` shares the memory.
  const copy = Uint8Array.prototype.slice.call(bytes);
  return bytes === value ? copy : copy.buffer;
}

interface ValueType {
  equals?: unknown;
  constructor?: { compare?: unknown };
}

/**
 * Whether an object stands for its content, as decimals and Temporal's values do: it has a `toString` of its own, and
 * an `equals` or a static `compare`. Such objects are taken to be immutable.
 */
export function isValueType(value: object): boolean {
  const { equals, constructor } = value as ValueType;
  const hasText = typeof value.toString === 'function' && value.toString !== Object.prototype.toString;
  return hasText && (typeof equals === 'function' || typeof constructor?.compare === 'function');
}

/** Tells classes apart by name, since two copies of one library have different constructors. */
export function classNameOf(value: object): string {
  return String((value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] ?? value.constructor?.name);
}

/** The hashes of bytes and of value types are texts that start with these. A text that starts with a zero gets another. */
const [BYTES_PREFIX, VALUE_TYPE_PREFIX] = ['\0b', '\0:'];

/** A Map key that equal values share. Different values share one only if `mayCollide` says so of it. */
export function hashOf(value: Scalar): unknown {
  if (typeof value === 'string') return value.charCodeAt(0) === 0 ? `\0${value}` : value;
  if (typeof value === 'bigint') {
    const number = Number(value);
    return Number.isFinite(number) && BigInt(number) === value ? number : value;
  }
  return typeof value !== 'object' || value === null ? value : hashOfObject(value);
}

/** Whether a hash is that of a value type, whose own `equals` has the last word. */
export function mayCollide(hash: unknown): boolean {
  return typeof hash === 'string' && hash.charCodeAt(0) === 0 && hash.startsWith(VALUE_TYPE_PREFIX);
}

export function areEqual(a: Scalar, b: Scalar): boolean {
  if (a === b) return true;
  const hash = hashOf(a);
  return hash === hashOf(b) && (!mayCollide(hash) || areEqualByClass(a as object, b as object));
}

/** For two value types with the same hash. An `equals` that throws says no. */
export function areEqualByClass(a: object, b: object): boolean {
  const { equals, constructor } = a as ValueType;
  if (a === b) return true;
  try {
    if (typeof equals === 'function') return Boolean(equals.call(a, b));
    return typeof constructor?.compare === 'function' && constructor.compare(a, b) === 0;
  } catch {
    return false;
  }
}

function hashOfObject(value: object): unknown {
  // A BigInt as small as a time hashes to a number, so no other value has this hash.
  if (value instanceof Date) return BigInt(value.getTime());
  try {
    const bytes = bytesOf(value);
    if (bytes) return BYTES_PREFIX + oneCharacterPerByte(bytes);
    return isValueType(value) ? `${VALUE_TYPE_PREFIX}${classNameOf(value)}:${value.toString()}` : value;
  } catch {
    return value;
  }
}

function oneCharacterPerByte(bytes: Uint8Array): string {
  const CHUNK = 4096;
  if (bytes.length <= CHUNK) return Reflect.apply(String.fromCharCode, undefined, bytes);
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += oneCharacterPerByte(bytes.subarray(start, start + CHUNK));
  return text;
}
