import { areEqual, isBlank } from './equality.js';

/** Data that nests deeper than this may be a cycle, and counts as different. */
const MOST_DEPTH = 64;

/** Whether a value is an object literal, of this realm or another. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    (Object.getPrototypeOf(prototype) === null && Object.keys(prototype).length === 0)
  );
}

/**
 * Whether two values hold the same data: arrays and plain objects by their parts, and all else by the one rule for values.
 *
 * Cost: O(size of the smaller).
 * @example
 * hasSameContent({ due: new Date(0), tags: ['ui'] }, { due: new Date(0), tags: ['ui'] }); // true
 */
export function hasSameContent(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null || depth > MOST_DEPTH)
    return false;
  if (Array.isArray(a))
    return (
      Array.isArray(b) && a.length === b.length && a.every((each, i) => hasSameContent(each, b[i], depth + 1))
    );
  // An invalid Date is a blank, which `areEqual` does not take.
  if (isBlank(a) || isBlank(b)) return isBlank(a) && isBlank(b);
  if (!isPlain(a) || !isPlain(b)) return areEqual(a, b);
  const names = Object.keys(a);
  if (names.length !== Object.keys(b).length) return false;
  for (const name of names)
    if (!hasSameContent(a[name], b[name], depth + 1) || (a[name] === undefined && !Object.hasOwn(b, name)))
      return false;
  return true;
}
