import { REMOVE, type Reason } from '../../rows/passed/delta.js';
import type { Fate, Run, ScrollableRows } from '../../rows/window/ranked-rows.js';
import { countBefore, firstOf } from '../../rows/window/rows-of-ranks.js';
import { ScrollingWindow } from '../../rows/window/scrolling-window.js';
import type { RowId } from '../../structures/column.js';
import type { RowSet } from '../columns/bits.js';
import { FOR_ORDER } from '../columns/field.js';
import type { TouchLookup } from '../edits/route.js';
import { idOfValue } from '../queries/value-id.js';
import { isAlike } from '../queries/clause.js';
import type { CheckedQuery } from '../queries/read-query.js';
import { ListedRows, matchesOfRanks } from '../search/matches-of-ranks.js';
import { Order } from '../search/order.js';
import { HeardEdit } from './heard-edit.js';
import { IndexView } from './index-view.js';

/**
 * A window on the matches, with their total, as `scrollWindow` gives. It keeps nothing for a row outside its kept run: it
 * hears of a row while the cells still hold the old values, so it can tell then where that row stood.
 */
export class WindowView<T> extends IndexView<T, CheckedQuery> implements ScrollableRows<T> {
  /** The number of matches. */
  size = 0;
  readonly margin = 24;
  readonly firstWidenings = 0;
  readonly isPresorted = false;
  private order!: Order;
  private isReordered = false;
  private readonly window = new ScrollingWindow<T>(this);
  private readonly heard = new HeardEdit<T>(this.table.rows);
  /** The edit in which it was last woken. */
  private heardSerial = -1;
  /** Whether the edit under way has touched a kept row, so that the run's edges can no longer be compared with. */
  private hasLostEdges = false;

  get compare(): Order['compare'] {
    return this.order.compare;
  }

  leave(row: RowId, reason: Reason, changed: number): void {
    const { window } = this;
    const { kept } = window;
    // It has yet to emit an earlier edit, after which its kept rows may be out of order.
    if (this.isDue && this.heardSerial !== this.table.edit.serial) this.isStale = true;
    const isCounted = (changed & this.route.mask) !== 0;
    if (isCounted) this.size--;
    const isKept = kept.has(row);
    const wasAhead = !isKept && !this.isStale && window.ahead > 0 && this.order.compare(row, kept.first) < 0;
    const isNoted = isKept || wasAhead || window.finder.marks.some((mark) => mark.row === row);
    if (isNoted) this.heard.leave(row, reason, (changed & this.order.mask) !== 0, wasAhead);
    this.hasLostEdges ||= isKept;
    if (isCounted || isNoted) this.wakeForEdit();
  }

  enter(row: RowId, changed: number): void {
    const { window } = this;
    if (this.isDue && this.heardSerial !== this.table.edit.serial) this.isStale = true;
    const isCounted = (changed & this.route.mask) !== 0;
    if (isCounted) this.size++;
    const isNoted =
      !this.isStale &&
      (!window.isCutBehind || this.hasLostEdges || this.order.compare(row, window.kept.last) < 0);
    if (isNoted) this.heard.enter(row);
    if (isCounted || isNoted) this.wakeForEdit();
  }

  override restart(touches: TouchLookup): void {
    const { showing, finder } = this.window;
    super.restart(touches);
    for (const row of [...showing, ...finder.marks.map(({ row }) => row)]) {
      const touch = touches(row);
      if (touch) this.heard.leave(row, touch.reason, (touch.changed & this.order.mask) !== 0, false);
    }
  }

  override renumber(numberOf: (row: RowId) => RowId): void {
    this.window.renumber(numberOf);
  }

  override whyNot(row: RowId): string {
    const [rank, total] = [this.window.rankOf(row) + 1, this.size].map((n) => n.toLocaleString('en-US'));
    return super.whyNot(row) ?? `it ranks ${rank} of ${total}, outside the window`;
  }

  item(row: RowId): T {
    return this.table.rows.item(row);
  }

  idOf(row: RowId): string {
    return idOfValue(this.table.rows.keys.cells.get(row));
  }

  runOf(first: number, last: number): Run {
    return matchesOfRanks(this.sortable, this.order, first, last);
  }

  slice(): undefined {
    return undefined;
  }

  rankOf(row: RowId): number {
    return countBefore(new ListedRows(this.sortable.rows), this.order, row);
  }

  findFirst(test: (item: T) => boolean): RowId | undefined {
    return firstOf(new ListedRows(this.matches.rows), this.order, (row) => test(this.item(row)));
  }

  wasAhead(row: RowId): boolean {
    return this.heard.touchOf(row)?.wasAhead === true;
  }

  fateOf(row: RowId): Fate {
    const touch = this.heard.touchOf(row);
    return touch?.reason === REMOVE || !this.isMatch(row) ? 'gone' : touch?.hasMoved ? 'moved' : 'kept';
  }

  isUpdated(row: RowId): boolean {
    return this.heard.touchOf(row) !== undefined;
  }

  /** Only an edit of a large share of the rows starts a view anew. */
  isPlausibleShift(shift: number): boolean {
    return this.isStale || shift * (this.size - this.window.position!.total) >= shift * shift;
  }

  onFollow(): void {
    this.route.edge = Infinity;
  }

  protected setQuery(query: CheckedQuery): void {
    const { table } = this;
    this.window.setRequest(query);
    this.setClause(query.clause);
    if (!this.order || !isAlike(this.order.terms, query.terms)) {
      this.order = new Order(query.terms, table.fieldNamed, table.rows);
      this.isStale = this.isReordered = true;
    }
    const { leadField, lead, fields } = this.order;
    this.route.alsoRead([leadField, ...fields.slice(1)].map((field) => ({ field, needs: FOR_ORDER })));
    this.route.lead = lead;
  }

  protected emit(): void {
    const { window, heard, isStale } = this;
    if (isStale) this.size = this.matches.count;
    window.isStale = heard.isPartial = isStale;
    const changeSet = window.advance(heard, (this.isDue || isStale) && !this.isReordered);
    heard.clear();
    this.isReordered = this.hasLostEdges = false;
    // A row that is followed may be anywhere.
    const hasEdge = window.isCutBehind && window.finder.marks.length === 0;
    this.route.edge = hasEdge ? this.order.lead.keys[window.kept.last] : Infinity;
    if (changeSet) this.vertex.emit(changeSet);
  }

  private get sortable(): RowSet {
    return this.inSortingOrder(this.matches, this.order);
  }

  private wakeForEdit(): void {
    this.heardSerial = this.table.edit.serial;
    this.wake();
  }
}
