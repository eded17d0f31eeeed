// The time operators hold changes back, or remove rows as they age. Changes that are held back are netted, and all time
// comes from an RxJS scheduler, so that tests can run on a virtual clock.
import { type MonoTypeOperatorFunction, type SchedulerLike, asyncScheduler } from 'rxjs';
import { checkInteger, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';
import { checkDuration, checkScheduler } from './alarm.js';
import { alarmInput } from './alarm-input.js';
import { HeldChanges } from './held-changes.js';

/**
 * Passes the initial changeset at once, then composes those of each period of `ms` into one. No timer runs
 * while nothing waits. For one changeset an animation frame, use `batch(0, animationFrameScheduler)`.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @param options A scheduler; or that and `maxCount`, the number of changes at which they stop waiting.
 * @example
 * quotes.connect().pipe(batch(250), sort(byPrice));
 */
export function batch<S extends ChangeSet>(
  ms: number,
  options: SchedulerLike | { scheduler?: SchedulerLike; maxCount?: number } = {},
): MonoTypeOperatorFunction<S> {
  const call = 'batch(ms, options)';
  const { scheduler = asyncScheduler, maxCount = Infinity } =
    'schedule' in Object(options)
      ? { scheduler: options as SchedulerLike }
      : (options as Exclude<typeof options, SchedulerLike>);
  if (!('schedule' in Object(options)))
    checkOptions(call, options as { scheduler?: 0; maxCount?: 0 }, ['scheduler', 'maxCount']);
  checkDuration(call, 'ms', ms);
  checkScheduler(call, scheduler);
  if (maxCount !== Infinity) checkInteger(call, 'maxCount', maxCount, 1);
  return operator(
    'batch',
    (vertex) => {
      const held = new HeldChanges(vertex);
      const [alarm, rang] = alarmInput(vertex, scheduler);
      const start = alarm.now();
      return (delta) => {
        held.add(delta);
        if (rang.take() || held.count >= maxCount) held.release();
        if (held.isEmpty) return alarm.cancel();
        const now = alarm.now();
        alarm.ringBy(ms === 0 ? now : now + ms - (Math.max(0, now - start) % ms));
      };
    },
    'both',
  );
}
