import { type SchedulerLike, asyncScheduler } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import { ADD, type Delta, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { Column, type RowId } from '../../structures/column.js';
import { Heap } from '../../structures/heap.js';
import { type Alarm, checkDuration, checkScheduler } from './alarm.js';

/**
 * How many milliseconds an item lives: the same for all, or by item. Null and undefined mean for ever.
 * @example
 * const lifetime: Lifetime<Toast> = (toast) => (toast.sticky ? undefined : 5000);
 */
export type Lifetime<T> = number | ((item: T) => number | null | undefined);

/** When items have to go. Those that are due first go first, and among equals the oldest. */
export interface Retention<T> {
  readonly scheduler: SchedulerLike;
  /** Infinity for an item that never has to go. */
  dueOf(item: T, clock: { now(): number }): number;
  /** When the first of `count` items has to go; Infinity if, as things stand, never. */
  evictsAt(firstDue: number, count: number): number;
  /** Whether what has to go now waits for the scheduler all the same. */
  readonly waits: boolean;
}

export function expiry<T>(
  name: string,
  lifetime: Lifetime<T>,
  scheduler: SchedulerLike = asyncScheduler,
): Retention<T> {
  if (typeof lifetime !== 'function') checkDuration(name, 'lifetime', lifetime);
  checkScheduler(name, scheduler);
  const dueOf = (item: T, clock: { now(): number }): number => {
    const ms = (typeof lifetime === 'function' ? lifetime(item) : lifetime) ?? Infinity;
    checkDuration(name, 'lifetime', ms);
    return clock.now() + ms;
  };
  return { scheduler, dueOf, evictsAt: (firstDue) => firstDue, waits: false };
}

export function sizeLimit(name: string, size: number, scheduler?: SchedulerLike): Retention<unknown> {
  checkInteger(name, 'size', size);
  if (scheduler) checkScheduler(name, scheduler);
  const evictsAt = (_: number, count: number): number => (count > size ? -Infinity : Infinity);
  return { scheduler: scheduler ?? asyncScheduler, dueOf: () => 0, evictsAt, waits: scheduler !== undefined };
}

/** The rows that a retention applies to, in the order in which they will go. An add or a replace renews a row. */
export class Leases<T> {
  private readonly dues = new Column<number>();
  private readonly serials = new Column<number>();
  private readonly heap = new Heap(
    (a, b) => this.dues.get(a)! - this.dues.get(b)! || this.serials.get(a)! - this.serials.get(b)!,
  );
  private issued = 0;

  constructor(
    private readonly retention: Retention<T>,
    private readonly alarm: Alarm,
  ) {}

  /** Whether some row is waiting for its time to come. */
  get isPending(): boolean {
    return this.heap.size > 0 && this.retention.evictsAt(0, this.heap.size) !== Infinity;
  }

  isEvicted(row: RowId): boolean {
    return this.dues.get(row) !== Infinity && !this.heap.has(row);
  }

  update(delta: Delta<T>): void {
    const { heap, dues, serials } = this;
    for (let i = 0; i < delta.length; i++) {
      const [row, reason] = [delta.row(i), delta.reason(i)];
      if (reason !== ADD && reason !== REPLACE && reason !== REMOVE) continue;
      if (heap.has(row)) heap.remove(row);
      const due = reason === REMOVE ? undefined : this.retention.dueOf(delta.item(i), this.alarm);
      dues.set(row, due);
      serials.set(row, due === undefined ? due : this.issued++);
      if (due !== undefined && due !== Infinity) heap.push(row);
    }
  }

  /** Takes out the rows that have to go by now, and sets the alarm for the next. */
  evict(rang: boolean): RowId[] {
    const { heap, retention, alarm } = this;
    const now = alarm.now();
    const nextAt = (): number =>
      heap.size > 0 ? retention.evictsAt(this.dues.get(heap.peek())!, heap.size) : Infinity;
    const evicted: RowId[] = [];
    while ((rang || !retention.waits) && nextAt() <= now) {
      evicted.push(heap.peek());
      heap.remove(heap.peek());
    }
    if (nextAt() === Infinity) alarm.cancel();
    else alarm.ringBy(nextAt());
    return evicted;
  }
}
