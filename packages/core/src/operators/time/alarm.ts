import type { SchedulerAction, SchedulerLike, Subscription } from 'rxjs';
import { describe } from '../../changes/arguments.js';

/** A longer timeout fires at once. */
const MAX_DELAY = 2 ** 31 - 1;
/** A timer may run this many milliseconds early by the clock without that having been put back. */
const EARLINESS = 4;

export function checkDuration(call: string, name: string, value: unknown): asserts value is number {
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

/**
 * One timer, which never rings before its time, however far off that is. Its clock is the scheduler's, except that
 * it never goes back, as the system's may.
 */
export class Alarm {
  private due = Infinity;
  private timer: Subscription | undefined = undefined;
  /** How far the scheduler's clock has been put back in all; and the last reading, with when it really was. */
  private setback = 0;
  private latest = -Infinity;
  private readAt = 0;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly ring: () => void,
  ) {}

  /** @param least A time that is known to have passed, because a timer for it has run. */
  now(least = -Infinity): number {
    const [time, readAt] = [this.scheduler.now() + this.setback, performance.now()];
    const isPutBack = time < this.latest || time < least - EARLINESS;
    this.latest = isPutBack ? Math.max(least, this.latest + Math.floor(readAt - this.readAt)) : time;
    this.setback += this.latest - time;
    this.readAt = readAt;
    return this.latest;
  }

  /** Makes sure that it rings by this time. */
  ringBy(due: number): void {
    if (due >= this.due) return;
    this.cancel();
    this.due = due;
    let expected = 0;
    const wait = (now: number): number =>
      (expected = now + Math.min(Math.max(0, due - now), MAX_DELAY)) - now;
    const fire = (action: SchedulerAction<unknown>): void => {
      const left = wait(this.now(expected));
      if (left > 0) return void action.schedule(undefined, left);
      this.cancel();
      this.ring();
    };
    const timer = this.scheduler.schedule(function () {
      fire(this);
    }, wait(this.now()));
    // A synchronous scheduler has rung already.
    if (this.due === due) this.timer ??= timer;
  }

  cancel(): void {
    this.timer?.unsubscribe();
    this.timer = undefined;
    this.due = Infinity;
  }
}
