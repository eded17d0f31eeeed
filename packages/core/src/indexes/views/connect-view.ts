import { Table } from '../../rows/kept/table.js';
import { REFRESH, REMOVE, type Reason } from '../../rows/passed/delta.js';
import { IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { hasBit } from '../columns/bits.js';
import type { TouchLookup } from '../edits/route.js';
import type { Clause } from '../queries/clause.js';
import { IndexView } from './index-view.js';
import { toList } from '../../rows/kept/ranking.js';

/** The matches as a cache, in a table of its own, which later operators borrow. */
export class ConnectView<T> extends IndexView<T, Clause> {
  private readonly output = new Table<T>();
  /** By row of the index, the row here plus one. */
  private places = new IntColumn();
  /** What has happened to rows that it holds, since it last emitted; and the rows that may have come. */
  private readonly touched = new Map<RowId, Reason>();
  private arrivals: RowId[] = [];
  /** By key, the rows here whose item was removed. The key may be back before this view has run. */
  private readonly vacated = new Map<unknown, RowId>();

  leave(row: RowId, reason: Reason): void {
    const own = this.places.get(row) - 1;
    this.wake();
    if (own === NO_ROW) return;
    if (reason !== REMOVE) return void this.touched.set(row, Math.max(reason, this.touched.get(row) ?? 0));
    this.vacated.set(this.output.rows.key(own), own);
    this.touched.delete(row);
    this.places.put(row, 0);
  }

  enter(row: RowId): void {
    if (this.places.get(row) === 0) this.arrivals.push(row);
    this.wake();
  }

  override restart(touches: TouchLookup): void {
    super.restart(touches);
    for (const row of this.held()) {
      const touch = touches(row);
      if (touch) this.leave(row, touch.reason);
    }
  }

  override renumber(numberOf: (row: RowId) => RowId): void {
    const places = new IntColumn();
    for (const row of this.held()) places.put(numberOf(row), this.places.get(row));
    this.places = places;
  }

  protected setQuery(clause: Clause): void {
    this.setClause(clause, true);
  }

  protected emit(): void {
    const { output, places, touched, vacated } = this;
    const { rows } = this.table;
    const matches = this.isStale ? this.matches : undefined;
    const isMatch = (row: RowId): boolean => (matches?.bits ? hasBit(matches.bits, row) : this.isMatch(row));
    for (const row of matches ? this.held() : touched.keys()) {
      if (isMatch(row)) continue;
      output.drop(places.get(row) - 1);
      places.put(row, 0);
    }
    touched.forEach((reason, row) => {
      const own = places.get(row) - 1;
      if (own !== NO_ROW && reason === REFRESH) output.touch(own, REFRESH);
      else if (own !== NO_ROW) output.set(own, rows.item(row));
    });
    this.admit(
      matches ? toList(matches.rows).filter((row) => places.get(row) === 0) : this.arrivals.filter(isMatch),
    );
    for (const own of vacated.values()) output.drop(own);
    places.trim();
    this.arrivals = [];
    touched.clear();
    vacated.clear();
    output.emitTo(this.vertex);
  }

  /** In the order in which they came to the index, as after a `filter`. */
  private admit(arrivals: RowId[]): void {
    const { output, places, vacated } = this;
    const { rows } = this.table;
    rows.inArrivalOrder(arrivals);
    if (arrivals.length > 1) output.expect(arrivals.length);
    places.reserve(rows.capacity, places.count + arrivals.length);
    for (const row of arrivals) {
      if (places.get(row) > 0) continue;
      const key = rows.keys.cells.get(row);
      const own = vacated.size > 0 ? vacated.get(key) : undefined;
      if (own !== undefined && vacated.delete(key)) output.set(own, rows.item(row));
      places.put(row, (own ?? output.insert(key, rows.item(row))) + 1);
    }
  }

  private held(): RowId[] {
    const held: RowId[] = [];
    this.places.visitPositive((rows, count) => {
      for (let i = 0; i < count; i++) held.push(rows[i]);
    });
    return this.scope.inStableOrder(held);
  }
}
