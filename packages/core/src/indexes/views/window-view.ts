import type { ScrollRequest } from '../../operators/windows/scroll-window.js';
import { type Witnesses, shiftOf } from '../../operators/windows/shift-of.js';
import { REMOVE, type Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { FOR_ORDER } from '../columns/field.js';
import type { Touches } from '../edits/route.js';
import { isAlike } from '../queries/clause.js';
import type { CheckedQuery } from '../queries/read-query.js';
import type { Matches } from '../search/matches.js';
import { Order } from '../search/order.js';
import { rankOf } from '../search/ranked-run.js';
import { type Findable, IndexFinder } from './index-finder.js';
import { IndexView } from './index-view.js';
import { KeptRun } from './kept-run.js';
import { ShownRows } from './shown-rows.js';

/** A window on the matches, with their total, as `scrollWindow` gives. */
export class WindowView<T> extends IndexView<T, CheckedQuery> implements Findable<T> {
  private order!: Order;
  /** The mask of the fields that decide a row's rank. */
  private orderMask = 0;
  private isReordered = false;
  private total = 0;
  private readonly kept = new KeptRun();
  private readonly shown = new ShownRows<T>(this.table.rows);
  private readonly finder = new IndexFinder(this);
  /** What was asked for, which follows the anchor; and what subscribers were last told. */
  private wanted!: ScrollRequest;
  private window: { offset: number; size: number; total: number } | undefined = undefined;

  leave(row: RowId, reason: Reason, changed: number): void {
    const counts = (changed & this.route.mask) !== 0;
    if (counts) this.total--;
    const isMarked = this.note(row, reason, changed);
    const moves = !this.isStale && !this.kept.isLost && this.kept.leave(row, this.order);
    if (counts || moves || isMarked) this.wake();
  }

  enter(row: RowId, changed: number): void {
    const counts = (changed & this.route.mask) !== 0;
    if (counts) this.total++;
    const moves = !this.isStale && !this.kept.isLost && this.kept.enter(row, this.order);
    if (moves) this.shown.arrive(row);
    if (counts || moves) this.wake();
  }

  override restart(touches: Touches): void {
    super.restart(touches);
    for (const row of [...this.shown.rows.slice(), ...this.finder.marks.map(({ row }) => row)]) {
      const touch = touches(row);
      if (touch) this.note(row, touch.reason, touch.changed);
    }
  }

  override renumber(numberOf: (row: RowId) => RowId): void {
    for (const { rows } of [this.kept, this.shown]) rows.load(rows.slice().map(numberOf));
    for (const mark of this.finder.marks) mark.row = numberOf(mark.row);
  }

  override whyNot(row: RowId): string {
    const [rank, total] = [this.rankOf(row) + 1, this.total].map((n) => n.toLocaleString('en-US'));
    return super.whyNot(row) ?? `it ranks ${rank} of ${total}, outside the window`;
  }

  rowAt(shownAt: number): RowId | undefined {
    return Number.isInteger(shownAt) && shownAt >= 0 && shownAt < this.shown.rows.size
      ? this.shown.rows.at(shownAt)
      : undefined;
  }

  shownAt(row: RowId): number {
    return this.shown.rows.indexOf(row);
  }

  rankOf(row: RowId): number {
    const rank = this.isStale || this.kept.isLost ? -1 : this.kept.rankOf(row);
    return rank >= 0 ? rank : rankOf(this.candidates, this.order, row);
  }

  itemOf(row: RowId): T {
    return this.table.rows.item(row);
  }

  first(test: (item: T) => boolean): RowId | undefined {
    let first: RowId | undefined;
    for (const row of this.matches.rows)
      if (test(this.itemOf(row)) && (first === undefined || this.order.compare(row, first) < 0)) first = row;
    return first;
  }

  followed(): void {
    this.route.edge = Infinity;
  }

  protected setQuery({ clause, terms, offset, size, anchor }: CheckedQuery): void {
    const { table } = this;
    this.wanted = { offset, size, anchor };
    this.setClause(clause);
    if (!this.order || !isAlike(this.order.terms, terms)) {
      this.order = new Order(terms, table.fieldNamed, table.rows);
      this.orderMask = this.order.fields.reduce((mask, { bit }) => mask | bit, 0);
      this.isStale = this.isReordered = true;
    }
    const { leadField, fields } = this.order;
    this.route.alsoRead([leadField, ...fields.slice(1)].map((field) => ({ field, needs: FOR_ORDER })));
    this.route.lead = this.order.lead;
  }

  protected emit(): void {
    const { kept, wanted, finder, window: before } = this;
    const total = this.isStale ? (this.total = this.matches.count) : this.total;
    const shift = this.followAnchor();
    const { offset, size } = wanted;
    const [start, end] = [Math.min(offset, total), Math.min(offset + size, total)];
    const refills = this.isStale || !kept.covers(start, end);
    if (refills) kept.refill(this.candidates, this.order, start, end, !this.isStale);
    const changes = this.shown.show(kept, start, end, refills);
    kept.trim(start, end, total);
    const hasMarkChanged = this.updateMarks();
    // A row that is followed may be anywhere.
    this.route.edge =
      kept.isCut && finder.marks.length === 0 ? this.order.lead.keys[kept.rows.last] : Infinity;
    this.isStale = this.isReordered = false;
    const isAsBefore = before?.offset === offset && before.size === size && before.total === total;
    if (isAsBefore && changes.length === 0 && shift === 0 && !hasMarkChanged) return;
    if (!isAsBefore) this.window = { offset, size, total };
    this.vertex.emit({
      kind: 'list',
      initial: !before,
      changes,
      window: { offset, size, total },
      shift,
      finder,
    });
  }

  /** The matches. Within a scope, the user's code gets them in an order that depends on no other row. */
  private get candidates(): Pick<Matches, 'bits' | 'count' | 'rows'> {
    const { matches, scope } = this;
    if (!scope.members || !this.order.mayCallUserCode) return matches;
    return { bits: undefined, count: matches.count, rows: scope.inStableOrder([...matches.rows]) };
  }

  /** Says whether the row is marked. */
  private note(row: RowId, reason: Reason, changed: number): boolean {
    let isMarked = false;
    this.shown.note(row, reason, reason === REMOVE || (changed & this.orderMask) !== 0);
    for (const mark of this.finder.marks) {
      if (mark.row !== row) continue;
      isMarked = mark.isTouched = true;
      mark.isRemoved ||= reason === REMOVE;
    }
    return isMarked;
  }

  /** Moves the request along with its anchor's row, or with a neighbour that has kept its place, and says how far. */
  private followAnchor(): number {
    const { wanted, shown, window } = this;
    const { anchor } = wanted;
    if (anchor === 'end') wanted.offset = Math.max(0, this.total - wanted.size);
    if (typeof anchor !== 'number' || !window || this.isReordered || !(this.isDue || this.isStale)) return 0;
    const witnesses: Witnesses = {
      count: shown.rows.size,
      fateOf: (at) => {
        const fate = shown.fateOf(shown.rows.at(at));
        return fate === 'gone' || this.isMatch(shown.rows.at(at)) ? fate : 'gone';
      },
      shiftAt: (at) => this.rankOf(shown.rows.at(at)) - (window.offset + at),
      // Only an edit of a large share of the rows starts a view anew.
      isPlausible: (shift) => this.isStale || shift * (this.total - window.total) >= shift * shift,
    };
    const shift = shiftOf(witnesses, anchor - window.offset);
    wanted.offset = Math.max(0, wanted.offset + shift);
    wanted.anchor = anchor + shift;
    return shift;
  }

  private updateMarks(): boolean {
    let hasChanged = false;
    for (const mark of this.finder.marks) {
      const isGone = mark.isRemoved || !this.isMatch(mark.row);
      hasChanged ||= isGone || mark.isTouched;
      mark.isTouched = false;
      if (isGone) mark.release();
      else mark.item = this.itemOf(mark.row);
    }
    return hasChanged;
  }
}
