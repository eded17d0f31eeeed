import { type SchedulerLike, Subject } from 'rxjs';
import type { Control, Operation } from '../../propagation/operation.js';
import { Alarm } from './alarm.js';

/** An alarm that has an operator's step run, and that ends with the subscription. */
export function alarmInput(
  operation: Pick<Operation<never>, 'control' | 'onTeardown'>,
  scheduler: SchedulerLike,
): [alarm: Alarm, rang: Control<void>] {
  const rings = new Subject<void>();
  const alarm = new Alarm(scheduler, () => rings.next());
  operation.onTeardown(() => alarm.cancel());
  return [alarm, operation.control<void>(rings)];
}
