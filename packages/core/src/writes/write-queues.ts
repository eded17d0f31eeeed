import { isSame } from '../changes/change-set.js';
import { scheduler } from '../propagation/scheduler.js';
import { SourceCache } from '../sources/source-cache.js';
import type { Step, Write } from './write.js';
import type { PendingRow, WriteChange } from './write-types.js';

/** How many temporary keys are remembered after their rows got new keys, for callers who still hold the old item. */
const MOST_RENAMES = 10_000;

/**
 * The pending steps of one key, oldest first. A queue is never empty, and is replaced by a new object when it changes.
 */
export interface WriteQueue<T, K> extends PendingRow<T, K> {
  readonly steps: readonly Step<T, K>[];
}

/**
 * The write queue of each key. The queues are rows of a SourceCache, so a transaction shows them at once or rolls them
 * back.
 */
export class WriteQueues<T, K> {
  readonly cache = new SourceCache<WriteQueue<T, K>, K>(({ key }) => key);
  private readonly renames = new Map<K, K>();

  /** The key that the server knows a row by. */
  resolve(key: K): K {
    return this.renames.get(key) ?? key;
  }

  stepsOf(key: K): readonly Step<T, K>[] {
    return this.cache.get(key)?.steps ?? [];
  }

  /** Adds a change to the end of its key's queue. Call it in a transaction. */
  append(write: Write<T, K>, change: WriteChange<T, K>): void {
    const step = { write, change };
    if (change.type === 'add') this.rename(change.key, undefined);
    write.steps.push(step);
    scheduler.onRollback(() => write.steps.pop());
    this.set(change.key, [...this.stepsOf(change.key), step]);
  }

  isFirstInAll(write: Write<T, K>): boolean {
    return write.steps.every(({ change }) => this.stepsOf(change.key)[0].write === write);
  }

  /** Takes a write's steps out of their queues. Call it in a transaction. */
  drop(write: Write<T, K>): void {
    for (const key of write.keys)
      this.set(
        key,
        this.stepsOf(key).filter((step) => step.write !== write),
      );
  }

  /** The later writes to the rows that this write adds, up to the next add of the same key. */
  dependentsOf(write: Write<T, K>): Write<T, K>[] {
    return write.steps.flatMap((added) => {
      if (added.change.type !== 'add') return [];
      const steps = this.stepsOf(added.change.key);
      const later = steps.slice(steps.indexOf(added)).filter((step) => step.write !== write);
      const end = later.findIndex(({ change }) => change.type === 'add');
      return later.slice(0, end < 0 ? undefined : end).map((step) => step.write);
    });
  }

  /** Moves a queue to another key. Call it in a transaction. */
  rekey(from: K, to: K): void {
    const steps = this.stepsOf(from);
    if (isSame(from, to)) return;
    for (const step of steps) {
      const { change } = step;
      step.change = { ...change, key: to };
      scheduler.onRollback(() => (step.change = change));
    }
    this.set(from, []);
    this.set(
      to,
      [...steps, ...this.stepsOf(to)].sort((a, b) => a.write.order - b.write.order),
    );
    this.rename(from, to);
  }

  private rename(from: K, to: K | undefined): void {
    const { renames } = this;
    const put = (key: K | undefined): unknown =>
      key === undefined ? renames.delete(from) : renames.set(from, key);
    const before = renames.get(from);
    scheduler.onRollback(() => put(before));
    put(to);
    if (renames.size > MOST_RENAMES) renames.delete(renames.keys().next().value!);
  }

  private set(key: K, steps: readonly Step<T, K>[]): void {
    if (steps.length === 0) this.cache.remove(key);
    else this.cache.addOrUpdate({ key, steps, changes: steps.map(({ change }) => change) });
  }
}
