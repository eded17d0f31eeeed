// The window folder holds the one mechanism behind `top`, `page`, `virtualize`, `scrollWindow` and an index's windows.
// A Window turns edits of ranked rows into changes of the rows that show, and a ScrollingWindow adds the anchor and the
// finder. After each update, the kept rows are exactly those of the ranks from `ahead` on, and they cover what shows.
import type { ListChange } from '../../changes/change-set.js';
import { NOWHERE, placementsToChanges } from '../../changes/placements.js';
import { type Span, slicePlacements } from '../../changes/slice-placements.js';
import { NONE } from '../../structures/append.js';
import type { RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { RowTree } from '../../structures/row-tree.js';
import { type Touches, changesBetween, rerank } from '../kept/ranking.js';
import { ADD, REMOVE } from '../passed/delta.js';
import type { RankedRows } from './ranked-rows.js';

/**
 * A window on ranked rows. It keeps sorted only the rows that show and a margin on each side. An edit of any other row is
 * settled by comparing that row with the two edges.
 *
 * When the window leaves what is kept, it refills: one pass over the rows finds a new run. A window that has to do that
 * often widens its margin, so that the passes cost O(log n) an edit, amortised.
 */
export class Window<T, Rows extends RankedRows = RankedRows> {
  readonly kept = new RowTree();
  /** How many rows rank before the kept ones, and whether any may rank after them. */
  ahead = 0;
  isCutBehind = false;
  /** True until the first update, and from a new order until the next: the kept rows then say nothing of the ranks. */
  isStale = true;
  /** The rows that show, while they are simply read again at each update. Then nothing is kept. */
  protected slice: RowId[] | undefined = undefined;
  /** The ranks that show, and the number of rows, at the last update. */
  private start = 0;
  private end = 0;
  private size = -1;
  /** How often the margin has been doubled, and the updates since that last changed. */
  private widenings = 0;
  private calmUpdates = 0;

  constructor(protected readonly rows: Rows) {}

  /** The rows that show. */
  get showing(): readonly RowId[] {
    return this.slice ?? this.kept.slice(this.start - this.ahead, this.end - this.ahead);
  }

  /** Catches up with an edit, moves the window, and says how what it shows has changed. */
  update(edit: Touches<T>, offset: number, count: number): readonly ListChange<T>[] {
    const { rows } = this;
    const { size } = rows;
    const start = Math.min(offset, size);
    const end = Math.min(offset + count, size);
    // Once it keeps rows it stays with that, or a size that flips across the limit of `slice` would refill each time.
    const slice = this.kept.size === 0 ? rows.slice(start, offset + count) : undefined;
    let changes: readonly ListChange<T>[];
    if (slice) {
      changes = this.reread(edit, slice);
    } else if (this.isStale || this.slice || isBulk(edit.extent, size)) {
      this.widenings = this.size < 0 ? rows.firstWidenings : 0;
      changes = this.refill(edit, start, end);
    } else if (this.willCover(edit, start, end)) {
      changes = this.settle(edit, start, end);
    } else {
      this.widen(start, end);
      changes = this.refill(edit, start, end);
    }
    this.start = start;
    this.end = end;
    this.size = size;
    this.isStale = false;
    return changes;
  }

  /** Whether a touched row was among the kept ones, or ranked before them. */
  protected wasKept(edit: Touches<T>, i: number): boolean {
    return edit.reason(i) !== ADD && this.kept.has(edit.row(i));
  }

  protected wasAhead(edit: Touches<T>, i: number): boolean {
    return this.ahead > 0 && edit.reason(i) !== ADD && this.rows.wasAhead(edit.row(i));
  }

  private get margin(): number {
    return Math.ceil(this.rows.margin * 2 ** this.widenings);
  }

  private reread(edit: Touches<T>, after: RowId[]): readonly ListChange<T>[] {
    const before = this.showing;
    this.slice = after;
    const isSame =
      before.length === after.length &&
      before.every((row, i) => row === after[i]) &&
      !(edit.updates && touchesAny(edit, after));
    return isSame ? NONE : changesBetween(before, after, edit);
  }

  /** Whether the kept rows will reach over the window, wherever the touched rows land. */
  private willCover(edit: Touches<T>, start: number, end: number): boolean {
    const { ahead, isCutBehind } = this;
    const { length } = edit;
    let stillAhead = ahead;
    let stillKept = this.kept.size;
    for (let i = 0; i < length; i++) {
      if (this.wasKept(edit, i)) stillKept--;
      else if (this.wasAhead(edit, i)) stillAhead--;
    }
    if (stillKept === 0) return ahead === 0 && !isCutBehind;
    return (ahead === 0 || stillAhead + length <= start) && (!isCutBehind || stillAhead + stillKept >= end);
  }

  private settle(edit: Touches<T>, start: number, end: number): readonly ListChange<T>[] {
    const { kept, rows, ahead: aheadBefore } = this;
    if (++this.calmUpdates > this.size) {
      this.widenings = Math.max(0, this.widenings - 1);
      this.calmUpdates = 0;
    }
    for (let i = 0; this.ahead > 0 && i < edit.length; i++)
      if (this.wasAhead(edit, i)) this.setAhead(edit.row(i), false);
    // The commonest edit: one row, far from the window.
    const isFar =
      edit.length === 1 && !this.wasKept(edit, 0) && (edit.reason(0) === REMOVE || !this.admits(edit.row(0)));
    if (isFar && start === this.start && end === this.end && this.ahead === aheadBefore) return NONE;
    const placements = isFar ? NONE : rerank(kept, edit, rows.compare, this.admits);
    const before = { start: this.start - aheadBefore, end: this.end - aheadBefore };
    const after = { start: start - this.ahead, end: end - this.ahead };
    const isUnseen =
      before.start === after.start &&
      before.end === after.end &&
      placements.every(({ from, to }) => isPast(from, after) && isPast(to, after));
    const changes = isUnseen
      ? NONE
      : placementsToChanges(
          slicePlacements(placements, before, after, (index) => edit.rows.item(kept.at(index))),
        );
    this.trim(after, edit.length + 1);
    return changes;
  }

  /** Whether a row falls among the kept ones. One that ranks before them is counted. */
  private readonly admits = (row: RowId): boolean => {
    const { kept, rows } = this;
    if (this.isCutBehind && rows.compare(row, kept.last) > 0) return false;
    if (this.ahead === 0 || !(rows.compare(row, kept.first) < 0)) return true;
    this.setAhead(row, true);
    return false;
  };

  private setAhead(row: RowId, isAhead: boolean): void {
    this.ahead += isAhead ? 1 : -1;
    this.rows.setAhead?.(row, isAhead);
  }

  /** Lets go of a few rows from an edge that is much farther from the window than the margin. */
  private trim({ start, end }: Span, most: number): void {
    const { kept } = this;
    const far = 4 * this.margin;
    if (kept.size - (end - start) <= 2 * far) return;
    for (; most > 0 && kept.size - end > far; most--) {
      kept.removeAt(kept.size - 1);
      this.isCutBehind = true;
    }
    for (; most > 0 && start > far; most--, start--) this.setAhead(kept.removeAt(0), true);
  }

  private refill(edit: Touches<T>, start: number, end: number): ListChange<T>[] {
    const { kept, rows, margin } = this;
    const before = this.showing;
    const run = rows.runOf(Math.max(0, start - margin), Math.min(rows.size, end + margin));
    kept.load(run.rows);
    this.slice = undefined;
    this.ahead = run.ahead;
    this.isCutBehind = run.ahead + kept.size < rows.size;
    this.calmUpdates = 0;
    return changesBetween(before, kept.slice(start - run.ahead, end - run.ahead), edit);
  }

  /** A far jump says little about the next one, so it counts less than running off an edge. */
  private widen(start: number, end: number): void {
    const { ahead, kept, margin } = this;
    const isJump = end < ahead - margin || start > ahead + kept.size + margin;
    if (margin < this.size)
      this.widenings += this.rows.isPresorted ? Math.log2(this.size / margin) : isJump ? 0.25 : 1;
  }
}

function isPast(index: number, window: Span): boolean {
  return index === NOWHERE || index >= window.end;
}

function touchesAny<T>(edit: Touches<T>, rows: readonly RowId[]): boolean {
  const { length } = edit;
  const set = length > 16 ? new Set(rows) : undefined;
  for (let i = 0; i < length; i++) if (set?.has(edit.row(i)) ?? rows.includes(edit.row(i))) return true;
  return false;
}
