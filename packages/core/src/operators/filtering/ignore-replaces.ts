import type { OperatorFunction } from 'rxjs';
import { checkAnswer, checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { REPLACE } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Projection, UNCHANGED } from '../../rows/kept/projection.js';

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
): OperatorFunction<S, OneForOne<S>> {
  checkFunction('ignoreReplaces(equals)', 'equals', equals);
  return operator<ItemOf<S>>('ignoreReplaces', (vertex) => {
    const output: Projection<ItemOf<S>> = new Projection(
      vertex,
      (item, reason, row) =>
        reason === REPLACE &&
        checkAnswer('ignoreReplaces(equals)', equals(output.shown(row) as ItemOf<S>, item))
          ? UNCHANGED
          : item,
      'same items',
    );
    return (delta) => output.update(delta);
  });
}
