import { NOWHERE } from '../../changes/placements.js';
import type { RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { type Delta, REMOVE } from '../passed/delta.js';
import { Neighbourhood } from './neighbourhood.js';

/** A neighbourhood that can also say where any one row ranks. */
export class RankedNeighbourhood<T> extends Neighbourhood<T> {
  /** The rank of a row as of the last update. O(log n) if it is kept or its list knows its position, otherwise O(n). */
  rankOf(row: RowId): number {
    const index = this.kept.indexOf(row);
    return index === NOWHERE ? this.countBefore(row) : index + this.ahead.count;
  }

  /** The rank that a kept row will have after an edit that leaves it alone. O(log n) a touch. */
  rankAfter(delta: Delta<T>, row: RowId): number {
    const { kept, ahead, ranking } = this;
    const index = kept.indexOf(row);
    if (index === NOWHERE || this.isReordered || isBulk(delta.extent, delta.rows.size))
      return this.countBefore(row);
    let rank = ahead.count + index;
    for (let i = 0; i < delta.length; i++) {
      const touched = delta.row(i);
      if (kept.has(touched) ? kept.compare(touched, row) < 0 : ahead.get(touched)) rank--;
      if (delta.reason(i) !== REMOVE && ranking.compare(touched, row) < 0) rank++;
    }
    return rank;
  }

  /** The rank of any row as the rows are now. O(n), unless its list knows its position. */
  countBefore(row: RowId): number {
    const { ranking } = this;
    const { rows } = ranking;
    if (!ranking.comparer && rows.ownsSequence) return rows.sequence!.indexOf(row);
    let rank = 0;
    rows.members.visit((some, count) => (rank += ranking.partition(some, count, row)));
    return rank;
  }
}
