/** By parsed class instance, the text that it was parsed from. Its own state may be private, as Temporal's is. */
const sources = new WeakMap<object, string>();

const isPlain = (value: object): boolean =>
  [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value));

const isKnown = (value: object): boolean =>
  isPlain(value) || value.constructor === Date || Buffer.isBuffer(value);

export function noteSource(value: object, text: string): void {
  let first: unknown = value;
  while (Array.isArray(first)) first = first.find((element) => element !== null);
  if (typeof first === 'object' && first !== null && !isKnown(first)) sources.set(value, text);
}

/** True only if two parsed values are sure to be equal. */
export function isSameValue(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  if (a === b) return true;
  if (sources.has(a)) return sources.get(a) === sources.get(b);
  if (!isKnown(a) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Date) return Object.is(a.getTime(), (b as Date).getTime());
  if (Buffer.isBuffer(a)) return a.equals(b as Buffer);
  const [names, others] = [Object.keys(a), Object.keys(b)];
  return (
    names.length === others.length &&
    names.every((name, i) => name === others[i] && isSameValue(a[name as never], b[name as never]))
  );
}
