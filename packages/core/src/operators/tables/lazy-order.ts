import type { Sequence } from '../../rows/passed/numbered-rows.js';
import { NO_ROW, type RowId } from '../../structures/column.js';
import type { RowTree } from '../../structures/row-tree.js';

/**
 * The order of a tree that has runs of rows which are not sorted yet. A run is sorted before an answer depends on it,
 * so a reader cannot tell.
 */
export class LazyOrder<Run> implements Sequence {
  /**
   * @param runOf The run that a row belongs to, if any.
   * @param prepare Sorts a run if need be, and says whether it did.
   */
  constructor(
    private readonly tree: RowTree,
    private readonly runOf: (row: RowId) => Run | undefined,
    private readonly prepare: (run: Run) => boolean,
  ) {}

  get size(): number {
    return this.tree.size;
  }

  has(row: RowId): boolean {
    return this.tree.has(row);
  }

  at(index: number): RowId {
    this.settle(this.tree.at(index));
    return this.tree.at(index);
  }

  slice(start?: number, end?: number): RowId[] {
    const rows = this.tree.slice(start, end);
    let isStale = false;
    for (let i = 0; i < rows.length; i++) if (this.settle(rows[i])) isStale = true;
    return isStale ? this.tree.slice(start, end) : rows;
  }

  indexOf(row: RowId): number {
    if (this.tree.has(row)) this.settle(row);
    return this.tree.indexOf(row);
  }

  compare(a: RowId, b: RowId): number {
    if (this.runOf(a) === this.runOf(b)) this.settle(a);
    return this.tree.compare(a, b);
  }

  sharedBefore(row: RowId, other: RowTree): RowId {
    this.settle(row);
    const found = this.tree.sharedBefore(row, other);
    return found !== NO_ROW && this.settle(found) ? this.tree.sharedBefore(row, other) : found;
  }

  private settle(row: RowId): boolean {
    const run = this.runOf(row);
    return run !== undefined && this.prepare(run);
  }
}
