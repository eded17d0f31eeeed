import { type SchedulerLike, asyncScheduler } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import { Heap } from '../../structures/heap.js';
import type { Entry } from '../../structures/tree-node.js';
import type { TableRow, Touch } from '../base/row-table.js';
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
  dueOf(item: T): number;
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
  const dueOf = (item: T): number => {
    const ms = (typeof lifetime === 'function' ? lifetime(item) : lifetime) ?? Infinity;
    checkDuration(name, 'lifetime', ms);
    return scheduler.now() + ms;
  };
  return { scheduler, dueOf, evictsAt: (firstDue) => firstDue, waits: false };
}

export function sizeLimit(name: string, size: number, scheduler?: SchedulerLike): Retention<unknown> {
  checkInteger(name, 'size', size);
  if (scheduler) checkScheduler(name, scheduler);
  const evictsAt = (_: number, count: number): number => (count > size ? -Infinity : Infinity);
  return { scheduler: scheduler ?? asyncScheduler, dueOf: () => 0, evictsAt, waits: scheduler !== undefined };
}

export interface Lease<T> extends Entry {
  readonly row: TableRow<T, Lease<T>>;
  readonly due: number;
  readonly order: number;
  evicted: boolean;
}

/** The rows that a retention applies to, in the order in which they will go. An add or a replace renews a row. */
export class Leases<T> {
  private readonly heap = new Heap<Lease<T>>((a, b) => a.due - b.due || a.order - b.order);
  private issued = 0;

  constructor(
    private readonly retention: Retention<T>,
    private readonly alarm: Alarm,
  ) {}

  update(touches: readonly Touch<T, Lease<T>>[]): void {
    for (const { row, reason } of touches) {
      if (reason !== 'add' && reason !== 'replace' && reason !== 'remove') continue;
      if (row.state?.place !== undefined) this.heap.remove(row.state);
      if (reason === 'remove') continue;
      row.state = {
        row,
        due: this.retention.dueOf(row.item),
        order: this.issued++,
        evicted: false,
        place: undefined,
      };
      if (row.state.due !== Infinity) this.heap.push(row.state);
    }
  }

  /** Takes out the rows that have to go by now, and sets the alarm for the next. */
  evict(rang: boolean): TableRow<T, Lease<T>>[] {
    const { heap, retention, alarm } = this;
    const now = retention.scheduler.now();
    const nextAt = (): number => (heap.size > 0 ? retention.evictsAt(heap.peek()!.due, heap.size) : Infinity);
    const evicted: TableRow<T, Lease<T>>[] = [];
    while ((rang || !retention.waits) && nextAt() <= now) {
      const lease = heap.pop()!;
      lease.evicted = true;
      evicted.push(lease.row);
    }
    if (nextAt() === Infinity) alarm.cancel();
    else alarm.ringBy(nextAt());
    return evicted;
  }
}
