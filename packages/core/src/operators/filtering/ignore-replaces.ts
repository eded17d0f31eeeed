import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import { isAbsent } from '../../changes/check-change.js';
import { projected } from '../base/projected.js';
import { type Show, UNCHANGED } from '../base/projection.js';

/**
 * Leaves out a replace whose item `equals` the one that downstream holds, which then stays. Later changes
 * name that one, so the stream stays exact.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * quotes.connect().pipe(ignoreReplaces((previous, quote) => previous.price === quote.price));
 */
export function ignoreReplaces<S extends ChangeSet>(
  equals: (previous: ItemOf<S>, item: ItemOf<S>) => boolean,
): OperatorFunction<S, WithItem<S>> {
  checkFunction('ignoreReplaces(equals)', 'equals', equals);
  const show: Show<ItemOf<S>, undefined> = ({ item, shown }, reason) =>
    reason === 'replace' && !isAbsent(shown) && equals(shown as ItemOf<S>, item) ? UNCHANGED : item;
  return projected('ignoreReplaces', show);
}
