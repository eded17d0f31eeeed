import type { RowId } from '../../structures/column.js';
import { RowTree } from '../../structures/row-tree.js';
import type { Matches } from '../search/matches.js';
import type { Order } from '../search/order.js';
import { rankedRun } from '../search/ranked-run.js';

const LEAST_MARGIN = 24;

/**
 * The matches around a window, sorted, and how many rank before them. It knows nothing of any other row: an edit
 * of one is settled by comparing its cells with those of the two edges.
 */
export class KeptRun {
  readonly rows = new RowTree();
  ahead = 0;
  /** Whether matches may rank after those that are kept. */
  isCut = false;
  /** True when it has lost its last row while others may be left, and so has no edge to compare with. */
  isLost = false;
  /** How many rows it keeps on each side. It doubles when the window runs off, so that searches grow rare. */
  private margin = LEAST_MARGIN;
  private calm = 0;

  /** Says whether that moves any row that is kept. */
  leave(row: RowId, { compare }: Order): boolean {
    const { rows } = this;
    if (rows.has(row)) {
      rows.remove(row);
      this.isLost = rows.size === 0 && (this.isCut || this.ahead > 0);
    } else if (this.ahead > 0 && compare(row, rows.first) < 0) {
      this.ahead--;
    } else {
      return false;
    }
    return true;
  }

  enter(row: RowId, { compare }: Order): boolean {
    const { rows } = this;
    if (this.isCut && compare(row, rows.last) > 0) return false;
    if (this.ahead > 0 && compare(row, rows.first) < 0) this.ahead++;
    else rows.insertSorted(row, compare);
    return true;
  }

  /** Whether it has the ranks from `start` up to `end`. */
  covers(start: number, end: number): boolean {
    return !this.isLost && (start === end || (this.ahead <= start && this.ahead + this.rows.size >= end));
  }

  /** The rank of a row, or -1 if it is not kept. */
  rankOf(row: RowId): number {
    const index = this.rows.indexOf(row);
    return index < 0 ? -1 : this.ahead + index;
  }

  /** @param hasRunOff Whether the query is the same, and the window has only moved past an edge. */
  refill(
    matches: Pick<Matches, 'bits' | 'count' | 'rows'>,
    order: Order,
    start: number,
    end: number,
    hasRunOff: boolean,
  ): void {
    const isJump = end < this.ahead - this.margin || start > this.ahead + this.rows.size + this.margin;
    this.margin = hasRunOff
      ? Math.min(this.margin * (isJump ? 1 : 2), matches.count + LEAST_MARGIN)
      : LEAST_MARGIN;
    const [first, last] = [Math.max(0, start - this.margin), Math.min(matches.count, end + this.margin)];
    const { rows, ahead } = rankedRun(matches, order, first, last);
    this.rows.load(rows.slice(first - ahead, last - ahead));
    this.ahead = first;
    this.isCut = last < matches.count;
    this.isLost = false;
    this.calm = 0;
  }

  /** Lets go of rows that are far from the window. */
  trim(start: number, end: number, total: number): void {
    const { rows } = this;
    if (++this.calm > total) [this.calm, this.margin] = [0, Math.max(LEAST_MARGIN, this.margin >> 1)];
    const far = 2 * this.margin;
    const behind = Math.min(this.ahead + rows.size - end - far, rows.size - 1);
    if (behind > far) rows.removeRange(rows.size - behind, behind);
    const before = Math.min(start - far - this.ahead, rows.size - 1);
    if (before > far) {
      rows.removeRange(0, before);
      this.ahead += before;
    }
    this.isCut = this.ahead + rows.size < total;
  }
}
