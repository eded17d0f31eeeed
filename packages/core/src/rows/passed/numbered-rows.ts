// The passed folder holds what one operator of ours hands to the next: its rows by number, and a delta that lists the
// rows which have changed. A delta, and a removed row's item and number, last until their wave is over.
import type { Kind, ListChange } from '../../changes/change-set.js';
import type { RowFinder, WindowPosition } from '../../changes/window-fields.js';
import { type Column, NO_ROW, type RowId, type VisitRows } from '../../structures/column.js';
import type { Keys } from '../../structures/keys.js';
import type { Members } from '../../structures/members.js';
import type { RowTree } from '../../structures/row-tree.js';
import type { Delta } from './delta.js';

/** What a reader may ask of a list's order. */
export type Sequence = Pick<
  RowTree,
  'size' | 'has' | 'at' | 'slice' | 'indexOf' | 'compare' | 'sharedBefore'
> & {
  /** In an outline, where a row stands among those that are directly under the same one, and how many those are. */
  placeOf?(row: RowId): { position: number; count: number };
};

/**
 * The content of a stream, as the next operator reads it. An operator that keeps its input's keys keeps its row
 * numbers too, and shares with it the columns that it does not change.
 *
 * A removed row's item and key can be read until the wave is over. Only then is its number used again.
 */
export class NumberedRows<T> {
  kind: Kind = 'list';
  /** A list's order. It may hold further rows, which are no members. A cache's order is that of arrival. */
  sequence: Sequence | undefined = undefined;
  /** Whether the sequence holds the members and no others, so that it gives their positions. */
  ownsSequence = false;
  /** In an outline, the row that a row stands under, or NO_ROW. */
  parentOf: ((row: RowId) => RowId) | undefined = undefined;
  /** If these rows are a window's, one for one: where they stand among all, and what finds the others. */
  window: WindowPosition | undefined = undefined;
  finder: RowFinder<unknown> | undefined = undefined;
  /** Finds the indexes of a list's changes, if the operator has not. */
  indexer: { changesOf(delta: Delta<T>): ListChange<T>[] } | undefined = undefined;

  constructor(
    public members: Members,
    public items: Column<T>,
    public keys: Keys,
  ) {}

  get size(): number {
    return this.members.size;
  }

  has(row: RowId): boolean {
    return this.members.has(row);
  }

  item(row: RowId): T {
    return this.items.get(row) as T;
  }

  /** Undefined in a list. */
  key(row: RowId): unknown {
    return this.kind === 'cache' ? this.keys.keyOf(row) : undefined;
  }

  /** The row that holds a key, or NO_ROW. */
  rowOf(key: unknown): RowId {
    const row = this.keys.rowOf(key);
    return row !== NO_ROW && this.has(row) ? row : NO_ROW;
  }

  /** Negative if `a` stands before `b`. */
  compare(a: RowId, b: RowId): number {
    return this.sequence ? this.sequence.compare(a, b) : this.members.compare(a, b);
  }

  /** All rows, in a new array. O(n). */
  inOrder(): Int32Array {
    const { sequence, members, size } = this;
    if (!sequence) return members.inOrder();
    if (size * 64 < sequence.size) return members.toArray().sort((a, b) => sequence.compare(a, b));
    const all = sequence.slice();
    const rows = new Int32Array(size);
    for (let i = 0, found = 0; i < all.length; i++) if (members.has(all[i])) rows[found++] = all[i];
    return rows;
  }

  visitInOrder(visit: VisitRows): void {
    if (this.sequence) visit(this.inOrder(), this.size);
    else this.members.visitInOrder(visit);
  }

  /** The items of some rows; by default of all, in order. */
  itemsOf(rows: ArrayLike<RowId> = this.inOrder()): T[] {
    const items = new Array<T>(rows.length);
    for (let i = 0; i < rows.length; i++) items[i] = this.item(rows[i]);
    return items;
  }
}
