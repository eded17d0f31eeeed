import { internalsOf } from '../indexes/index-internals.js';
import { isPlain } from '../indexes/queries/clause.js';
import { areEqual } from '../values/equality.js';

/** A query that nests deeper than this is refused anyway, and may be a cycle. */
const MOST_DEPTH = 64;

/**
 * Whether two queries say the same, though they were built apart; or two indexes see the same rows.
 *
 * Cost: O(size of the smaller).
 * @example
 * isSameQuery({ where: { due: new Date(0) } }, { where: { due: new Date(0) } }); // true
 */
export function isSameQuery(a: unknown, b: unknown): boolean {
  const [left, right] = [internalsOf(a), internalsOf(b)];
  if (left && right) return left.root === right.root && isSameData(left.scope, right.scope, 0);
  return isSameData(a, b, 0);
}

function isSameData(a: unknown, b: unknown, depth: number): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null || depth > MOST_DEPTH)
    return false;
  if (Array.isArray(a))
    return (
      Array.isArray(b) && a.length === b.length && a.every((each, i) => isSameData(each, b[i], depth + 1))
    );
  if (!isPlain(a) || !isPlain(b)) return areEqual(a, b);
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && isSameData(a[name], b[name], depth + 1))
  );
}
