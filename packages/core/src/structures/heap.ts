import type { Entry } from './tree-node.js';

/** A binary min-heap whose entries know their position, so that any of them can be removed in O(log n). */
export class Heap<E extends Entry> {
  private entries: E[] = [];

  constructor(private readonly compare: (a: E, b: E) => number) {}

  get size(): number {
    return this.entries.length;
  }

  peek(): E | undefined {
    return this.entries.length > 0 ? this.entries[0] : undefined;
  }

  push(entry: E): void {
    this.siftUp(entry, this.entries.push(entry) - 1);
  }

  pop(): E | undefined {
    const least = this.peek();
    if (least) this.remove(least);
    return least;
  }

  /** Removes an entry without comparing it: its rank may have changed since it was pushed. */
  remove(entry: E): void {
    const index = entry.place as number;
    const last = this.entries.pop()!;
    entry.place = undefined;
    if (last !== entry && this.siftUp(last, index) === index) this.siftDown(last, index, this.compare);
  }

  /**
   * Removes entries without comparing any of them. One by one would not do: filling the first hole would
   * compare against the others, whose ranks are stale. So all of them are first raised to the top.
   */
  removeAll(stale: readonly E[]): void {
    if (stale.length === 1) this.remove(stale[0]);
    else if (stale.length > 1) this.raiseAndRemove(stale);
  }

  private raiseAndRemove(stale: readonly E[]): void {
    const raised = new Set<E>();
    for (const entry of stale) {
      let index = entry.place as number;
      for (; index > 0 && !raised.has(this.entries[(index - 1) >>> 1]); index = (index - 1) >>> 1) {
        this.put(this.entries[(index - 1) >>> 1], index);
      }
      this.put(entry, index);
      raised.add(entry);
    }
    const staleFirst = (a: E, b: E): number => (raised.has(a) ? -1 : raised.has(b) ? 1 : this.compare(a, b));
    for (let left = stale.length; left > 0; left--) {
      const top = this.entries[0];
      const last = this.entries.pop()!;
      if (last !== top) this.siftDown(last, 0, staleFirst);
      top.place = undefined;
    }
  }

  /** Replaces the content in O(n). The heap keeps the array. */
  load(entries: E[]): void {
    this.entries = entries;
    const firstLeaf = entries.length >>> 1;
    for (let i = firstLeaf; i < entries.length; i++) entries[i].place = i;
    for (let i = firstLeaf - 1; i >= 0; i--) this.siftDown(entries[i], i, this.compare);
  }

  private put(entry: E, index: number): void {
    this.entries[index] = entry;
    entry.place = index;
  }

  private siftUp(entry: E, index: number): number {
    while (index > 0) {
      const parent = (index - 1) >>> 1;
      if (!(this.compare(entry, this.entries[parent]) < 0)) break;
      this.put(this.entries[parent], index);
      index = parent;
    }
    this.put(entry, index);
    return index;
  }

  private siftDown(entry: E, index: number, compare: (a: E, b: E) => number): void {
    const { entries } = this;
    for (let child = 2 * index + 1; child < entries.length; child = 2 * index + 1) {
      if (child + 1 < entries.length && compare(entries[child + 1], entries[child]) < 0) child++;
      if (!(compare(entries[child], entry) < 0)) break;
      this.put(entries[child], index);
      index = child;
    }
    this.put(entry, index);
  }
}
