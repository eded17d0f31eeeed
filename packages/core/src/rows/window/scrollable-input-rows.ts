import { NO_ROW, type RowId } from '../../structures/column.js';
import { ADD, type Delta, MOVED, REMOVE } from '../passed/delta.js';
import { InputRows } from './input-rows.js';
import type { Fate, ScrollableRows } from './ranked-rows.js';
import { countBefore, firstOf } from './rows-of-ranks.js';

/** An operator's input as a scrolling window reads it. The rows of `groupedRows` and `treeRows` bring their ancestors along. */
export class ScrollableInputRows<T> extends InputRows<T> implements ScrollableRows<T> {
  /** The latest edit. */
  delta!: Delta<T>;

  item(row: RowId): T {
    return this.ranking.rows.item(row);
  }

  rankOf(row: RowId): number {
    const { rows, comparer } = this.ranking;
    return !comparer && rows.ownsSequence
      ? rows.sequence!.indexOf(row)
      : countBefore(rows.members, this.ranking, row);
  }

  findFirst(test: (item: T) => boolean): RowId | undefined {
    return firstOf(this.ranking.rows.members, this.ranking, (row) => test(this.item(row)));
  }

  fateOf(row: RowId): Fate {
    const { delta } = this;
    const { comparer } = this.ranking;
    if (!delta.rows.has(row)) return 'gone';
    const i = delta.isDeferred ? -1 : delta.indexOf(row);
    if (i < 0) return 'kept';
    if (delta.mark(i) & MOVED) return 'moved';
    const [before, after] = [delta.previous(i), delta.item(i)] as never[];
    return comparer && (Object.is(before, after) || comparer(before, after) !== 0) ? 'moved' : 'kept';
  }

  isUpdated(row: RowId): boolean {
    return this.delta.updates && this.delta.indexOf(row) >= 0;
  }

  isPlausibleShift(shift: number): boolean {
    const { delta } = this;
    if (2 * delta.extent >= delta.rows.size) return true;
    let count = 0;
    for (let i = 0; i < delta.length; i++) if (delta.reason(i) === (shift > 0 ? ADD : REMOVE)) count++;
    return Math.abs(shift) <= count;
  }

  ancestorsOf(row: RowId, depthOf: (item: T) => number, reach: number): RowId[] {
    const { rows, comparer } = this.ranking;
    const { sequence, parentOf } = rows;
    const found: RowId[] = [];
    if (!sequence || comparer) return found;
    if (parentOf) {
      for (let parent = parentOf(row); parent !== NO_ROW; parent = parentOf(parent))
        if (rows.has(parent)) found.push(parent);
      return found.reverse();
    }
    const start = sequence.indexOf(row);
    let depth = depthOf(rows.item(row));
    for (let index = start - 1; depth > 0 && index >= Math.max(0, start - reach); index--) {
      const earlier = sequence.at(index);
      if (!rows.has(earlier) || !(depthOf(rows.item(earlier)) < depth)) continue;
      found.push(earlier);
      depth = depthOf(rows.item(earlier));
    }
    return found.reverse();
  }

  placeOf(row: RowId): { parent: RowId; position: number; count: number } | undefined {
    const { rows, comparer } = this.ranking;
    // After a filter or in another order, the outline's own count would be wrong.
    if (comparer || !rows.has(row) || !rows.sequence?.placeOf || rows.sequence.size !== rows.size)
      return undefined;
    return { parent: rows.parentOf!(row), ...rows.sequence.placeOf(row) };
  }
}
