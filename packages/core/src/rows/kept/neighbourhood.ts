import type { ListChange } from '../../changes/change-set.js';
import { NOWHERE, placementsToChanges } from '../../changes/placements.js';
import { type Span, slicePlacements } from '../../changes/slice-placements.js';
import { NONE } from '../../structures/append.js';
import { IntColumn, type RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { RowTree } from '../../structures/row-tree.js';
import { type Delta, REMOVE } from '../passed/delta.js';
import { type Compare, Ranking, changesBetween, rerank, toList } from './ranking.js';
import { rowsOfRanks } from './rows-of-ranks.js';

/** The plain margin is this share of the rows, within these bounds. */
const [SHARE, LEAST_MARGIN, MOST_MARGIN] = [1 / 48, 8, 160];
/** A new view on at most this many rows starts this much wider, so that most such views never refill. */
const [SMALL, FIRST_WIDENINGS] = [10_000, 3];

/** A window of at most this many rows of a list that knows its positions is simply read again. */
const SHORT = 256;

/**
 * A window on ranked rows. It keeps sorted only the rows that show and a margin on each side. Of the others it
 * knows which rank ahead of those, and an edit of one is settled by comparing it with the two edges.
 *
 * When the window leaves what is kept, one pass over the rows finds a new neighbourhood. A window that has to
 * do that often widens its margin, so that the passes cost O(log n) an edit, amortised.
 */
export class Neighbourhood<T> {
  /** The rows whose ranks run from `ahead.count` on, without a gap. */
  protected readonly kept = new RowTree();
  /** 1 for each row that ranks before all that are kept. An item may be mutated, so this cannot be asked later. */
  protected readonly ahead = new IntColumn();
  readonly ranking = new Ranking<T>();
  /** The rows that show, while the window is simply read again. Then nothing is kept. */
  private slice: RowId[] | undefined = undefined;
  /** True from a new comparer until the next update. */
  protected isReordered = false;
  /** The ranks that show, and the number of rows, at the last update. */
  private start = 0;
  private end = 0;
  private size = 0;
  /** How often the margin has been doubled, and the updates since that last changed. */
  private widenings = 0;
  private calm = 0;
  /** Whether some rows rank before, or after, those that are kept. Then a row past that edge joins them. */
  private isCutAhead = false;
  private isCutBehind = false;

  /** Without a comparer, the rows stay in their order. */
  orderBy(comparer: Compare | undefined): void {
    this.ranking.comparer = comparer;
    this.isReordered = true;
  }

  /** Catches up with the rows, moves the window, and says how what it shows has changed. */
  update(delta: Delta<T>, offset: number, count: number): readonly ListChange<T>[] {
    const { size } = (this.ranking.rows = delta.rows);
    const start = Math.min(offset, size);
    const end = Math.min(offset + count, size);
    let changes: readonly ListChange<T>[];
    // Once it keeps rows it stays with that: a size that flips across SHORT must not refill each time.
    if (count <= SHORT && delta.rows.ownsSequence && !this.ranking.comparer && this.kept.size === 0) {
      changes = this.reread(delta, start, end);
    } else if (delta.initial || this.isReordered || this.slice || isBulk(delta.extent, size)) {
      this.widenings = delta.initial && size <= SMALL ? FIRST_WIDENINGS : 0;
      changes = this.refill(delta, start, end);
    } else if (this.willCover(delta, start, end)) {
      changes = this.settle(delta, start, end);
    } else {
      this.widen(start, end);
      changes = this.refill(delta, start, end);
    }
    this.start = start;
    this.end = end;
    this.size = size;
    return changes;
  }

  /** The rows that show. */
  get showing(): readonly RowId[] {
    const { start, end } = this.among(this.start, this.end);
    return this.slice ?? this.kept.slice(start, end);
  }

  /** Where it takes a row to stand: among those that it keeps, or else just before or after them all. */
  placeOf(row: RowId): number {
    return this.kept.has(row) ? this.kept.indexOf(row) : this.ahead.get(row) ? -1 : this.kept.size;
  }

  private reread(delta: Delta<T>, start: number, end: number): readonly ListChange<T>[] {
    const before = this.showing;
    const after = (this.slice = delta.rows.sequence!.slice(start, end));
    let isSame = before.length === after.length;
    for (let i = 0; isSame && i < after.length; i++) isSame = before[i] === after[i];
    if (isSame && delta.updates) isSame = !touchesAny(delta, after);
    return isSame ? NONE : changesBetween(before, after, delta);
  }

  private get margin(): number {
    const plain = Math.min(Math.max(this.ranking.rows.size * SHARE, LEAST_MARGIN), MOST_MARGIN);
    return Math.ceil(plain * 2 ** this.widenings);
  }

  /** Where the window lies among the kept rows. */
  private among(start: number, end: number): Span {
    return { start: start - this.ahead.count, end: end - this.ahead.count };
  }

  /** Whether the kept rows will reach over the window, wherever the touched rows land. */
  private willCover(delta: Delta<T>, start: number, end: number): boolean {
    const { kept, ahead } = this;
    const { length } = delta;
    let stillAhead = ahead.count;
    let stillKept = kept.size;
    for (let i = 0; i < length; i++) {
      if (kept.has(delta.row(i))) stillKept--;
      else if (this.isCutAhead) stillAhead -= ahead.get(delta.row(i));
    }
    if (stillKept === 0) return !this.isCutAhead && !this.isCutBehind;
    return (
      (!this.isCutAhead || stillAhead + length <= start) &&
      (!this.isCutBehind || stillAhead + stillKept >= end)
    );
  }

  private settle(delta: Delta<T>, start: number, end: number): readonly ListChange<T>[] {
    const { kept, ahead } = this;
    const wasAhead = ahead.count;
    if (++this.calm > this.size && this.widenings > 0) this.narrow();
    for (let i = 0; this.isCutAhead && i < delta.length; i++) ahead.set(delta.row(i), 0);
    // The commonest edit: one row, far from the window.
    const isFar =
      delta.length === 1 &&
      !kept.has(delta.row(0)) &&
      (delta.reason(0) === REMOVE || !this.admits(delta.row(0)));
    if (isFar && start === this.start && end === this.end && ahead.count === wasAhead) return NONE;
    const placements = isFar ? NONE : rerank(kept, delta, this.ranking.compare, this.admits);
    const before = { start: this.start - wasAhead, end: this.end - wasAhead };
    const after = this.among(start, end);
    const isUnseen =
      before.start === after.start &&
      before.end === after.end &&
      placements.every(({ from, to }) => isPast(from, after) && isPast(to, after));
    const changes = isUnseen
      ? NONE
      : placementsToChanges(
          slicePlacements(placements, before, after, (index) => delta.rows.item(kept.at(index))),
        );
    this.trim(after, delta.length + 1);
    return changes;
  }

  /** Whether a row falls among the kept ones. One that ranks ahead of them is noted. */
  private readonly admits = (row: RowId): boolean => {
    const { kept, ranking } = this;
    if (this.isCutBehind && ranking.compare(row, kept.last) > 0) return false;
    if (!this.isCutAhead || !(ranking.compare(row, kept.first) < 0)) return true;
    this.ahead.set(row, 1);
    return false;
  };

  /** Lets go of a few rows from an edge that is much farther from the window than the margin. */
  private trim({ start, end }: Span, most: number): void {
    const { kept } = this;
    const far = 4 * this.margin;
    if (kept.size - (end - start) <= 2 * far) return;
    for (; most > 0 && kept.size - end > far; most--) {
      kept.removeAt(kept.size - 1);
      this.isCutBehind = true;
    }
    for (; most > 0 && start > far; most--, start--) {
      this.ahead.set(kept.removeAt(0), 1);
      this.isCutAhead = true;
    }
  }

  private refill(delta: Delta<T>, start: number, end: number): ListChange<T>[] {
    const { kept, ahead, ranking, margin } = this;
    const { rows } = delta;
    const before = this.showing;
    this.slice = undefined;
    const first = Math.max(0, start - margin);
    const last = Math.min(rows.size, end + margin);
    ahead.clear();
    if (last - first > 0.6 * rows.size) {
      kept.load(ranking.sortAll());
    } else if (ranking.comparer) {
      kept.load(rowsOfRanks(ranking, first, last, ahead));
    } else {
      const all = rows.inOrder();
      kept.load(toList(all, first, last));
      for (let i = 0; i < first; i++) ahead.put(all[i], 1);
    }
    this.isCutAhead = ahead.count > 0;
    this.isCutBehind = ahead.count + kept.size < rows.size;
    this.isReordered = false;
    this.calm = 0;
    return changesBetween(before, kept.slice(start - ahead.count, end - ahead.count), delta);
  }

  /**
   * A far jump says little about the next one, so it counts less than running off an edge. Rows that need no
   * sorting are all kept from now on, which costs no more than finding some of them.
   */
  private widen(start: number, end: number): void {
    const { ahead, kept, margin } = this;
    const isJump = end < ahead.count - margin || start > ahead.count + kept.size + margin;
    if (margin < this.size)
      this.widenings += !this.ranking.comparer ? Math.log2(this.size / margin) : isJump ? 0.25 : 1;
  }

  private narrow(): void {
    this.widenings = Math.max(0, this.widenings - 1);
    this.calm = 0;
  }
}

function isPast(index: number, window: Span): boolean {
  return index === NOWHERE || index >= window.end;
}

function touchesAny<T>(delta: Delta<T>, rows: readonly RowId[]): boolean {
  const { length } = delta;
  const set = length > 16 ? new Set(rows) : undefined;
  for (let i = 0; i < length; i++) if (set?.has(delta.row(i)) ?? rows.includes(delta.row(i))) return true;
  return false;
}
