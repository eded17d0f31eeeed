import type { ListChange } from '../../changes/change-set.js';
import { NOWHERE, type Placement, place, placementsToChanges } from '../../changes/placements.js';
import { REFRESH, REMOVE, REPLACE, type Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { RowTree } from '../../structures/row-tree.js';
import type { KeptRun } from './kept-run.js';
import { addAll } from '../../rows/kept/ranking.js';

interface Note<T> {
  /** The item that subscribers hold. */
  readonly previous: T;
  /** After a remove, the row's number may be another row's. */
  reason: Reason;
  hasMoved: boolean;
}

/** The rows that a window's subscribers hold, and what has happened to them since. */
export class ShownRows<T> {
  readonly rows = new RowTree();
  private notes: Map<RowId, Note<T>> | undefined = undefined;
  /** The rows that have entered the kept ones since. */
  private arrivals: RowId[] = [];

  constructor(private readonly index: { item(row: RowId): T }) {}

  /** Call it while the index still has the old item. */
  note(row: RowId, reason: Reason, hasMoved: boolean): void {
    if (!this.rows.has(row)) return;
    const note = this.notes?.get(row);
    if (!note)
      return void (this.notes ??= new Map()).set(row, { previous: this.index.item(row), reason, hasMoved });
    note.reason = Math.max(note.reason, reason);
    note.hasMoved ||= hasMoved;
  }

  arrive(row: RowId): void {
    if (!this.notes?.has(row)) this.arrivals.push(row);
  }

  fateOf(row: RowId): 'gone' | 'touched' | 'kept' {
    const note = this.notes?.get(row);
    return note?.reason === REMOVE ? 'gone' : note?.hasMoved ? 'touched' : 'kept';
  }

  /**
   * Shows the ranks from `start` up to `end`, and says what that changes. O(log n) for each change.
   * @param isRefilled Whether the rows without a note may be in another order, too.
   */
  show(kept: KeptRun, start: number, end: number, isRefilled: boolean): ListChange<T>[] {
    const { rows, notes, index } = this;
    if (rows.size === 0) return this.showFirst(kept.rows.slice(start - kept.ahead, end - kept.ahead));
    const indexOf = (row: RowId): number => {
      const rank = kept.rankOf(row);
      return rank >= start && rank < end ? rank - start : NOWHERE;
    };
    const rowAt = (i: number): RowId => kept.rows.at(start + i - kept.ahead);
    const isShown = (row: RowId): boolean => rows.has(row) && notes?.get(row)?.reason !== REMOVE;
    // The rows that no edit has touched keep their order. So of those, only runs at the two ends come or go.
    const [olds, news] = [new Set(notes?.keys()), new Set(this.arrivals)];
    fromBothEnds(
      rows.size,
      (i) => rows.at(i),
      (row) => !isRefilled && !olds.has(row) && indexOf(row) !== NOWHERE,
      olds,
    );
    fromBothEnds(end - start, rowAt, (row) => !olds.has(row) && rows.has(row), news);
    notes?.forEach(({ reason }, row) => reason === REMOVE && news.add(row));

    const placements: (Placement<T> & { row: RowId })[] = [];
    for (const row of olds) {
      const note = notes?.get(row);
      const [from, to] = [rows.indexOf(row), isShown(row) ? indexOf(row) : NOWHERE];
      const update = note?.reason === REPLACE ? 'replace' : note?.reason === REFRESH ? 'refresh' : undefined;
      const item = index.item(row);
      placements.push({ from, to, previous: note ? note.previous : item, item, update, row });
    }
    for (const row of news) {
      const to = isShown(row) ? NOWHERE : indexOf(row);
      if (to !== NOWHERE) placements.push({ ...place(NOWHERE, to, index.item(row)), row });
    }
    this.notes = undefined;
    if (this.arrivals.length > 0) this.arrivals = [];
    if (isRefilled) {
      rows.load(kept.rows.slice(start - kept.ahead, end - kept.ahead));
    } else if (placements.some(({ from, to }) => from !== to)) {
      for (const { from, row } of placements) if (from !== NOWHERE) rows.remove(row);
      for (const { to, row } of placements.sort((a, b) => a.to - b.to))
        if (to !== NOWHERE) rows.insert(to, row);
    }
    return placementsToChanges(placements);
  }

  private showFirst(rows: RowId[]): ListChange<T>[] {
    this.arrivals = [];
    this.rows.load(rows);
    return addAll(rows.map((row) => this.index.item(row)));
  }
}

/** Gathers rows from each end of a list, up to the first that stops it. */
function fromBothEnds(
  length: number,
  rowAt: (i: number) => RowId,
  stops: (row: RowId) => boolean,
  found: Set<RowId>,
): void {
  let first = 0;
  for (; first < length && !stops(rowAt(first)); first++) found.add(rowAt(first));
  for (let last = length - 1; last > first && !stops(rowAt(last)); last--) found.add(rowAt(last));
}
