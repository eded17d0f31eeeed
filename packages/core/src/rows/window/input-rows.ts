import { IntColumn, type RowId } from '../../structures/column.js';
import { Ranking, toList } from '../kept/ranking.js';
import type { RankedRows, Run } from './ranked-rows.js';
import { rowsOfRanks } from './rows-of-ranks.js';

/** The margin has one row for so many, within these bounds. */
const ROWS_A_MARGIN_ROW = 48;
const LEAST_MARGIN = 8;
const MOST_MARGIN = 160;
/** A new window on at most this many rows starts this much wider, so that most such windows never refill. */
const SMALL = 10_000;
const FIRST_WIDENINGS = 3;
/** A window of at most this many rows of a list that knows its positions is simply read again. */
const SHORT = 256;

/** An operator's input, by a comparer or in its own order, as a window reads it. */
export class InputRows<T> implements RankedRows {
  readonly ranking = new Ranking<T>();
  readonly compare = this.ranking.compare;
  /** 1 for each row that ranks before the kept run. An item may be mutated, so this cannot be asked later. */
  private readonly aheadFlags = new IntColumn();

  get size(): number {
    return this.ranking.rows.size;
  }

  get margin(): number {
    return Math.min(Math.max(this.size / ROWS_A_MARGIN_ROW, LEAST_MARGIN), MOST_MARGIN);
  }

  get firstWidenings(): number {
    return this.size <= SMALL ? FIRST_WIDENINGS : 0;
  }

  get isPresorted(): boolean {
    return !this.ranking.comparer;
  }

  runOf(first: number, last: number): Run {
    const { ranking, aheadFlags } = this;
    aheadFlags.clear();
    if (last - first > 0.6 * this.size) return { rows: ranking.sortAll(), ahead: 0 };
    if (ranking.comparer) return rowsOfRanks(ranking.rows.members, ranking, first, last, aheadFlags);
    const all = ranking.rows.inOrder();
    for (let i = 0; i < first; i++) aheadFlags.put(all[i], 1);
    return { rows: toList(all, first, last), ahead: first };
  }

  slice(first: number, last: number): RowId[] | undefined {
    const { rows, comparer } = this.ranking;
    const isAtHand = !comparer && rows.ownsSequence && last - first <= SHORT;
    return isAtHand ? rows.sequence!.slice(first, Math.min(last, rows.size)) : undefined;
  }

  wasAhead(row: RowId): boolean {
    return this.aheadFlags.get(row) !== 0;
  }

  setAhead(row: RowId, isAhead: boolean): void {
    this.aheadFlags.set(row, +isAhead);
  }
}
