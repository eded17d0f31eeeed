import { internalsOf } from '../indexes/index-internals.js';
import { hasSameContent } from '../values/same-content.js';

/**
 * Whether two queries say the same, though they were built apart; or two indexes see the same rows.
 *
 * Cost: O(size of the smaller).
 * @example
 * isSameQuery({ where: { due: new Date(0) } }, { where: { due: new Date(0) } }); // true
 */
export function isSameQuery(a: unknown, b: unknown): boolean {
  const [left, right] = [internalsOf(a), internalsOf(b)];
  if (left && right) return left.root === right.root && hasSameContent(left.scope, right.scope);
  return hasSameContent(a, b);
}
