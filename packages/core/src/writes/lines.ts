import { isSame } from '../changes/change-set.js';
import { scheduler } from '../propagation/scheduler.js';
import { SourceCache } from '../sources/source-cache.js';
import type { Step, Write } from './write.js';
import type { PendingRow, WriteChange } from './write-types.js';

/** An item from before its row got a new key is known by the old one, for this many rows. */
const MOST_RENAMES = 10_000;

/** The steps that wait on one key, oldest first. It is never empty, and is replaced when it changes. */
export interface Line<T, K> extends PendingRow<T, K> {
  readonly steps: readonly Step<T, K>[];
}

/** All pending steps, by key. They stand in a source, so a transaction shows them at once or takes them back. */
export class Lines<T, K> {
  readonly cache = new SourceCache<Line<T, K>, K>(({ key }) => key);
  private readonly renames = new Map<K, K>();

  /** The key that the server knows a row by. */
  resolve(key: K): K {
    return this.renames.get(key) ?? key;
  }

  stepsOf(key: K): readonly Step<T, K>[] {
    return this.cache.get(key)?.steps ?? [];
  }

  /** Call it in a transaction. */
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

  /** Call it in a transaction. */
  drop(write: Write<T, K>): void {
    for (const key of write.keys)
      this.set(
        key,
        this.stepsOf(key).filter((step) => step.write !== write),
      );
  }

  /** The later writes to rows that a write adds. Another add starts afresh. */
  dependentsOf(write: Write<T, K>): Write<T, K>[] {
    return write.steps.flatMap((added) => {
      if (added.change.type !== 'add') return [];
      const steps = this.stepsOf(added.change.key);
      const later = steps.slice(steps.indexOf(added)).filter((step) => step.write !== write);
      const end = later.findIndex(({ change }) => change.type === 'add');
      return later.slice(0, end < 0 ? undefined : end).map((step) => step.write);
    });
  }

  /** Moves a line to another key. Call it in a transaction. */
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
