import { append } from '../structures/append.js';
import type { ListChange } from './change-set.js';

/** Collects list changes, and joins neighbouring adds or removes into ranges. */
export class ListWriter<T> {
  private changes: ListChange<T>[] = [];
  /** The open run of adds or removes. */
  private run: T[] | undefined = undefined;
  private runAdds = false;
  private runIndex = 0;

  add(index: number, item: T): void {
    if (this.run && this.runAdds && index === this.runIndex + this.run.length) this.run.push(item);
    else this.open(true, index, item);
  }

  remove(index: number, item: T): void {
    if (this.run && !this.runAdds && index === this.runIndex) this.run.push(item);
    else this.open(false, index, item);
  }

  push(change: ListChange<T>): void {
    this.close();
    this.changes = append(this.changes, change);
  }

  /** Hands over what was written, and starts afresh. */
  take(): ListChange<T>[] {
    this.close();
    const { changes } = this;
    this.changes = [];
    return changes;
  }

  private open(adds: boolean, index: number, item: T): void {
    this.close();
    this.run = [item];
    this.runAdds = adds;
    this.runIndex = index;
  }

  private close(): void {
    const { run: items, runIndex: index, runAdds } = this;
    if (!items) return;
    this.run = undefined;
    this.changes = append(
      this.changes,
      items.length === 1
        ? { reason: runAdds ? 'add' : 'remove', index, item: items[0] }
        : { reason: runAdds ? 'addRange' : 'removeRange', index, items },
    );
  }
}
