import type { ListChange, ListChangeSet } from '../../changes/change-set.js';
import { NOWHERE } from '../../changes/placements.js';
import type { WindowFields, WindowPosition } from '../../changes/window-fields.js';
import type { RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import type { Touches } from '../kept/ranking.js';
import { REMOVE } from '../passed/delta.js';
import { Finder } from './finder.js';
import type { ScrollableRows } from './ranked-rows.js';
import { shiftOf } from './shift-of.js';
import { Window } from './window.js';

export interface AnchoredRequest {
  offset: number;
  /** Infinity for all rows from the offset on. */
  size: number;
  anchor?: number | 'end';
}

/** A window that stays with its anchor's row, and whose finder follows rows outside it. */
export class ScrollingWindow<T> extends Window<T, ScrollableRows<T>> {
  readonly finder: Finder<T> = new Finder(this, this.rows);
  /** What subscribers were last told. */
  position: WindowPosition | undefined = undefined;
  /** What was asked for. Its offset and anchor follow the anchor's row. */
  private request: AnchoredRequest = { offset: 0, size: 0 };

  setRequest({ offset, size, anchor }: AnchoredRequest): void {
    this.request = { offset, size, anchor };
  }

  /** The rank of a row as of the last update. O(log n) if it is kept, and otherwise up to O(n). */
  rankOf(row: RowId): number {
    const index = this.isStale ? NOWHERE : this.kept.indexOf(row);
    return index === NOWHERE ? this.rows.rankOf(row) : this.ahead + index;
  }

  /**
   * Catches up with an edit, and returns the changeset to emit, if there is anything to tell.
   * @param edit With `onlyReplaces` if each touch gives a row another item, and none moves.
   * @param followsAnchor False if no row has changed, or if the order is new, which keeps the offset.
   */
  advance(
    edit: Touches<T> & { readonly onlyReplaces?: boolean },
    followsAnchor: boolean,
  ): (ListChangeSet<T> & Required<WindowFields<T>>) | undefined {
    const { request, finder, position: before } = this;
    const { anchor } = request;
    const total = this.rows.size;
    let shift = 0;
    if (anchor === 'end') {
      request.offset = total - request.size;
    } else if (anchor !== undefined && before && followsAnchor) {
      shift = this.shiftAfter(edit, before.offset, anchor);
      request.offset += shift;
      request.anchor = anchor + shift;
    }
    const offset = Math.max(0, request.offset);
    const size = request.size === Infinity ? Math.max(0, total - offset) : request.size;
    const isAsBefore = before?.offset === offset && before.size === size && before.total === total;
    const keepsRows = isAsBefore && edit.onlyReplaces && !this.isStale && !this.slice;
    const changes = keepsRows ? this.replacements(edit, offset, size) : this.update(edit, offset, size);
    const hasFinderNews = finder.update();
    if (isAsBefore && changes.length === 0 && shift === 0 && !hasFinderNews) return undefined;
    finder.forgetAnswers();
    if (!isAsBefore) this.position = { offset, size, total };
    const window = { offset, size, total };
    return {
      kind: 'list',
      initial: !before,
      changes: changes.length > 0 ? changes : [],
      window,
      shift,
      finder,
    };
  }

  /** Gives every row that it knows a new number. */
  renumber(numberOf: (row: RowId) => RowId): void {
    this.kept.load(this.kept.slice().map(numberOf));
    this.slice &&= this.slice.map(numberOf);
    for (const mark of this.finder.marks) mark.row = numberOf(mark.row);
  }

  private replacements(edit: Touches<T>, offset: number, size: number): readonly ListChange<T>[] {
    const changes: (ListChange<T> & { index: number })[] = [];
    for (let i = 0; i < edit.length; i++) {
      const at = this.kept.indexOf(edit.row(i));
      const index = this.ahead + at - offset;
      if (at !== NOWHERE && index >= 0 && index < size)
        changes.push({
          reason: 'replace',
          index,
          item: edit.rows.item(edit.row(i)),
          previous: edit.previous(i),
        });
    }
    return changes.length > 1 ? changes.sort((a, b) => a.index - b.index) : changes;
  }

  private shiftAfter(edit: Touches<T>, offset: number, anchor: number): number {
    const { rows, showing } = this;
    return shiftOf(rows, showing, anchor - offset, (at, hasMoved) => {
      const rank = hasMoved ? rows.rankOf(showing[at]) : this.rankAfter(edit, showing[at]);
      return rank - (offset + at);
    });
  }

  /** The rank that a row which showed will have after an edit that leaves it in its place. O(log n) a touch. */
  private rankAfter(edit: Touches<T>, row: RowId): number {
    const { kept, rows } = this;
    const index = kept.indexOf(row);
    if (index === NOWHERE || this.isStale || isBulk(edit.extent, rows.size)) return rows.rankOf(row);
    let rank = this.ahead + index;
    for (let i = 0; i < edit.length; i++) {
      const touched = edit.row(i);
      if (this.wasKept(edit, i) ? kept.compare(touched, row) < 0 : this.wasAhead(edit, i)) rank--;
      if (edit.reason(i) !== REMOVE && rows.compare(touched, row) < 0) rank++;
    }
    return rank;
  }
}
