import type { OperatorFunction } from 'rxjs';
import { checkAnswer, checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { aggregating } from './aggregating.js';

/**
 * An aggregate of your own. Each item's value is remembered, and `remove` gets the one that `add` did, so
 * items may be mutated. A result is emitted when it differs by identity: return a new one, do not mutate it.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache, plus your functions.
 * @example
 * mails.connect().pipe(aggregate((m) => m.bytes, { seed: 0n, add: (t, n) => t + n, remove: (t, n) => t - n }));
 */
export function aggregate<S extends ChangeSet, V, R>(
  valueOf: (item: ItemOf<S>) => V,
  steps: { seed: R; add: (total: R, value: V) => R; remove: (total: R, value: V) => R },
): OperatorFunction<S, R> {
  const call = 'aggregate(valueOf, { seed, add, remove })';
  checkFunction(call, 'valueOf', valueOf);
  checkFunction(call, 'add', steps?.add);
  checkFunction(call, 'remove', steps.remove);
  return aggregating<S, V, R>(
    'aggregate',
    (item) => checkAnswer(call, valueOf(item)),
    () => {
      let total = steps.seed;
      return {
        add(value) {
          total = steps.add(total, value);
        },
        remove(value) {
          total = steps.remove(total, value);
        },
        result: () => total,
      };
    },
  );
}
