import { isDraftable } from 'immer';

/** The values directly inside a plain object, an array, a Map or a Set, or an instance's own. */
export function valuesIn(holder: object): unknown[] {
  return holder instanceof Map || holder instanceof Set ? [...holder.values()] : Object.values(holder);
}

/** Plain data with some objects in it exchanged, at any depth. What holds none of them is not copied. */
export function substitute<V>(
  value: V,
  exchange: (object: object) => unknown,
  done = new Map<unknown, unknown>(),
): V {
  if (typeof value !== 'object' || value === null) return value;
  if (done.has(value)) return done.get(value) as V;
  done.set(value, value);
  let result = exchange(value) as V;
  if (result === value && isDraftable(value)) {
    const before = valuesIn(value);
    const after = before.map((each) => substitute(each, exchange, done));
    if (after.some((each, i) => !Object.is(each, before[i]))) result = withValues(value, after) as V;
  }
  done.set(value, result);
  return result;
}

function withValues(holder: object, values: unknown[]): object {
  if (holder instanceof Set) return new Set(values);
  if (holder instanceof Map) return new Map([...holder.keys()].map((key, i) => [key, values[i]]));
  const copy = Array.isArray(holder)
    ? holder.slice()
    : Object.setPrototypeOf({ ...holder }, Object.getPrototypeOf(holder));
  Object.keys(holder).forEach((key, i) => (copy[key] = values[i]));
  return copy;
}
