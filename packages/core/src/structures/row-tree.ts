import { Column, NO_ROW, type RowId } from './column.js';
import { CountedTree } from './counted-tree.js';
import { type CountedNode, total } from './counted-node.js';

/** A sequence of rows that knows each row's leaf, so that a row's position is found in O(log n). */
export class RowTree extends CountedTree<RowId> {
  declare protected readonly leaves: Column<CountedNode>;

  constructor(weightOf?: (row: RowId) => number) {
    super(weightOf, new Column());
  }

  has(row: RowId): boolean {
    return this.leaves.get(row) !== undefined;
  }

  /** The position of a row, or -1. */
  indexOf(row: RowId): number {
    let node = this.leaves.get(row);
    if (!node) return -1;
    let index = node.children.indexOf(row);
    for (; node.parent; node = node.parent) index += total(node.parent.counts!, node.slot);
    return index;
  }

  /** Negative if `a` stands before `b`. It climbs only to their common ancestor. */
  compare(a: RowId, b: RowId): number {
    let left = this.leaves.get(a)!;
    let right = this.leaves.get(b)!;
    if (left === right) return left.children.indexOf(a) - left.children.indexOf(b);
    while (left.parent !== right.parent) {
      left = left.parent!;
      right = right.parent!;
    }
    return left.slot - right.slot;
  }

  /** The nearest row before this one that another tree holds too, if its leaf has one; or NO_ROW. */
  sharedBefore(row: RowId, other: RowTree): RowId {
    const rows = this.leaves.get(row)!.children as RowId[];
    for (let i = rows.indexOf(row) - 1; i >= 0; i--) if (other.has(rows[i])) return rows[i];
    return NO_ROW;
  }

  remove(row: RowId): void {
    const leaf = this.leaves.get(row)!;
    this.removeFrom(leaf, leaf.children.indexOf(row));
  }

  /** Puts a row into a tree that is sorted by `compare`, and says where. */
  insertSorted(row: RowId, compare: (a: RowId, b: RowId) => number): number {
    const index = this.search(row, compare);
    this.insert(index, row);
    return index;
  }

  override load(rows: readonly RowId[]): void {
    let width = 0;
    for (let i = 0; i < rows.length; i++) if (rows[i] >= width) width = rows[i] + 1;
    this.leaves.clear();
    this.leaves.reserve(width, rows.length);
    super.load(rows);
  }
}
