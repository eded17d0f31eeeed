import type { SchedulerAction, SchedulerLike, Subscription } from 'rxjs';
import { describe } from '../../changes/arguments.js';

/** A longer timeout fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

export function checkDuration(call: string, name: string, value: number): void {
  if (typeof value !== 'number' || !(value >= 0)) {
    throw new RangeError(
      `${call}: ${name} must be a number of milliseconds, 0 or more, got ${describe(value)}`,
    );
  }
}

export function checkScheduler(call: string, scheduler: SchedulerLike): void {
  if (typeof scheduler?.schedule !== 'function') {
    throw new TypeError(`${call}: scheduler must be an RxJS scheduler, got ${describe(scheduler)}`);
  }
}

/** One timer, which never rings before its time, however far off that is. */
export class Alarm {
  private due = Infinity;
  private timer: Subscription | undefined = undefined;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly ring: () => void,
  ) {}

  /** Makes sure that it rings by this time. */
  ringBy(due: number): void {
    if (due >= this.due) return;
    this.cancel();
    this.due = due;
    const { scheduler } = this;
    const wait = (): number => Math.min(Math.max(0, due - scheduler.now()), MAX_DELAY);
    const fire = (action: SchedulerAction<unknown>): void => {
      if (wait() > 0) return void action.schedule(undefined, wait());
      this.cancel();
      this.ring();
    };
    const timer = scheduler.schedule(function () {
      fire(this);
    }, wait());
    // A synchronous scheduler has rung already.
    if (this.due === due) this.timer ??= timer;
  }

  cancel(): void {
    this.timer?.unsubscribe();
    this.timer = undefined;
    this.due = Infinity;
  }
}
