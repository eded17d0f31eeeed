import { IntColumn, NO_ROW, type RowId } from './column.js';

export type CompareRows = (a: RowId, b: RowId) => number;

/** A binary min-heap of rows that knows their positions, so that any of them can be removed in O(log n). */
export class Heap {
  private readonly rows: RowId[] = [];

  /** @param places Each row's position plus one. Heaps that have no row in common may share it. */
  constructor(
    private readonly compare: CompareRows,
    private readonly places = new IntColumn(),
  ) {}

  get size(): number {
    return this.rows.length;
  }

  has(row: RowId): boolean {
    return this.places.get(row) > 0;
  }

  /** The least row, or NO_ROW. */
  peek(): RowId {
    return this.rows.length > 0 ? this.rows[0] : NO_ROW;
  }

  push(row: RowId): void {
    this.siftUp(row, this.rows.push(row) - 1);
  }

  /** Removes a row without comparing it: its rank may have changed since it was pushed. */
  remove(row: RowId): void {
    const index = this.places.get(row) - 1;
    const last = this.rows.pop()!;
    this.places.set(row, 0);
    if (last !== row && this.siftUp(last, index) === index) this.siftDown(last, index, this.compare);
  }

  /**
   * Removes rows without comparing any of them. One by one would not do: filling the first hole would
   * compare against the others, whose ranks are stale. So all of them are first raised to the top.
   */
  removeAll(stale: readonly RowId[]): void {
    const { rows, places } = this;
    const raised = new Set<RowId>();
    for (const row of stale) {
      let index = places.get(row) - 1;
      for (; index > 0 && !raised.has(rows[(index - 1) >>> 1]); index = (index - 1) >>> 1) {
        this.put(rows[(index - 1) >>> 1], index);
      }
      this.put(row, index);
      raised.add(row);
    }
    const staleFirst: CompareRows = (a, b) => (raised.has(a) ? -1 : raised.has(b) ? 1 : this.compare(a, b));
    for (let left = stale.length; left > 0; left--) {
      const top = rows[0];
      const last = rows.pop()!;
      if (last !== top) this.siftDown(last, 0, staleFirst);
      places.set(top, 0);
    }
  }

  private put(row: RowId, index: number): void {
    this.rows[index] = row;
    this.places.set(row, index + 1);
  }

  private siftUp(row: RowId, index: number): number {
    while (index > 0) {
      const parent = (index - 1) >>> 1;
      if (!(this.compare(row, this.rows[parent]) < 0)) break;
      this.put(this.rows[parent], index);
      index = parent;
    }
    this.put(row, index);
    return index;
  }

  private siftDown(row: RowId, index: number, compare: CompareRows): void {
    const { rows } = this;
    for (let child = 2 * index + 1; child < rows.length; child = 2 * index + 1) {
      if (child + 1 < rows.length && compare(rows[child + 1], rows[child]) < 0) child++;
      if (!(compare(rows[child], row) < 0)) break;
      this.put(rows[child], index);
      index = child;
    }
    this.put(row, index);
  }
}
