import { type OperatorFunction, pipe } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { Live } from '../live.js';
import { withVerdict } from '../filtering/filter-on.js';
import { isEmpty, ofSize } from './count.js';

/**
 * Whether every item passes; true of nothing. The test gives a boolean, or a stream of them that counts as
 * false until it emits.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * fields.connect().pipe(trueForAll((field) => field.valid$));
 */
export function trueForAll<S extends ChangeSet>(
  test: (item: ItemOf<S>) => Live<boolean> | PromiseLike<boolean>,
): OperatorFunction<S, boolean> {
  return pipe(withVerdict<S>('trueForAll', test, false), isEmpty());
}

/**
 * Whether some item passes; false of nothing. The test is as for `trueForAll`.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * mails.connect().pipe(trueForAny((mail) => mail.unread));
 */
export function trueForAny<S extends ChangeSet>(
  test: (item: ItemOf<S>) => Live<boolean> | PromiseLike<boolean>,
): OperatorFunction<S, boolean> {
  return pipe(
    withVerdict<S>('trueForAny', test, true),
    ofSize((size) => size > 0),
  );
}
