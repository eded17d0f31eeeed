import {
  type MonoTypeOperatorFunction,
  type Observable,
  type SchedulerLike,
  asyncScheduler,
  isObservable,
} from 'rxjs';
import { checkOptions, describe } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';
import { checkDuration, checkScheduler } from './alarm.js';
import { alarmInput } from './alarm-input.js';
import { HeldChanges } from './held-changes.js';

/**
 * Holds changes back while `paused` last said true, and emits them as one changeset on resuming. The initial
 * changeset passes at once, and completion releases what waits.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @param maxWait Releases changes that have waited this many milliseconds, though still paused. It may also be
 * given in an object, with the scheduler.
 * @example
 * flights.connect().pipe(batchIf(pointerIsOverTable$));
 */
export function batchIf<S extends ChangeSet>(
  paused: Observable<boolean>,
  maxWait: number | { maxWait?: number; scheduler?: SchedulerLike } = Infinity,
  scheduler: SchedulerLike = asyncScheduler,
): MonoTypeOperatorFunction<S> {
  const call = 'batchIf(paused, maxWait, scheduler)';
  if (typeof maxWait === 'object' && maxWait !== null && !('schedule' in maxWait)) {
    checkOptions(call, maxWait, ['maxWait', 'scheduler']);
    return batchIf(paused, maxWait.maxWait, maxWait.scheduler ?? scheduler);
  }
  if (!isObservable(paused))
    throw new TypeError(`${call}: paused must be an Observable, got ${describe(paused)}`);
  checkDuration(call, 'maxWait', maxWait);
  checkScheduler(call, scheduler);
  return operator(
    'batchIf',
    (vertex) => {
      const held = new HeldChanges(vertex);
      const [alarm, rang] = alarmInput(vertex, scheduler);
      const isPaused = vertex.control(paused);
      return (delta) => {
        held.add(delta);
        if (rang.take() || !isPaused.value) held.release();
        if (held.isEmpty) alarm.cancel();
        else alarm.ringBy(alarm.now() + maxWait);
      };
    },
    'both',
  );
}
