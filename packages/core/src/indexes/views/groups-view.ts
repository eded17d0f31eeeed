import { ADD, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import type { Fate, Run, ScrollableRows } from '../../rows/window/ranked-rows.js';
import { type RowOrder, countBefore, firstOf, rowsOfRanks } from '../../rows/window/rows-of-ranks.js';
import { ScrollingWindow } from '../../rows/window/scrolling-window.js';
import { IntColumn, type RowId } from '../../structures/column.js';
import type { TouchLookup } from '../edits/route.js';
import { type Group, textOfPath } from '../groups/group.js';
import { type CompareGroups, groupOrder, ordersByTotals } from '../groups/group-order.js';
import { type TotalValues, handedOut } from '../groups/totals.js';
import { isAlike } from '../queries/clause.js';
import type { CheckedGroups } from '../queries/read-group-query.js';
import { ListedRows } from '../search/matches-of-ranks.js';
import { ListedTouches } from './listed-touches.js';
import { TotallingView } from './totalling-view.js';

interface GroupRow {
  readonly key: unknown;
  readonly path: readonly unknown[];
  readonly count: number;
  readonly totals: TotalValues;
}

/** A window on the groups of the last level, whose slots are its row numbers. Only a group that shows gets a row object. */
export class GroupsView<T> extends TotallingView<T, CheckedGroups> implements ScrollableRows<GroupRow> {
  size = 0;
  readonly margin = 16;
  readonly firstWidenings = 0;
  readonly isPresorted = false;
  private query!: CheckedGroups;
  private compareGroups!: CompareGroups;
  private isOrderedByTotals = false;
  private isReordered = false;
  /** Whether the totals have other names or meanings than in the rows that subscribers hold. */
  private hasNewTotals = false;
  /** By slot, the row that was last made for the group. */
  private rows: (GroupRow | undefined)[] = [];
  private readonly aheadFlags = new IntColumn();
  private readonly window = new ScrollingWindow<GroupRow>(this);
  private readonly touches = new ListedTouches<GroupRow>({
    members: { width: 0 },
    item: (slot) => this.item(slot),
  });

  readonly compare = (a: RowId, b: RowId): number => {
    const { groups } = this.grouping;
    return this.compareGroups(groups[a]!, groups[b]!);
  };

  private readonly order: RowOrder = {
    compare: this.compare,
    partition: (slots, count, pivot) => {
      const isBefore = Array.from(slots.subarray(0, count), (slot) => this.compare(slot, pivot) < 0);
      const [before, rest] = [true, false].map((side) => slots.filter((_, i) => isBefore[i] === side));
      slots.set(before);
      slots.set(rest, before.length);
      return before.length;
    },
  };

  override restart(touches: TouchLookup): void {
    super.restart(touches);
    // A key may have been mutated.
    this.window.isStale = true;
  }

  /** Undefined for a slot whose group has just gone. */
  item(slot: RowId): GroupRow {
    const group = this.grouping.groups[slot];
    return (this.rows[slot] ??= group && this.describe(group, undefined))!;
  }

  idOf(slot: RowId): string {
    return textOfPath(this.grouping.groups[slot]!);
  }

  runOf(first: number, last: number): Run {
    const slots = this.listSlots();
    this.aheadFlags.clear();
    if (last - first > 0.6 * slots.length) return { rows: slots.sort(this.compare), ahead: 0 };
    return rowsOfRanks(new ListedRows(slots), this.order, first, last, this.aheadFlags);
  }

  slice(): undefined {
    return undefined;
  }

  wasAhead(slot: RowId): boolean {
    return this.aheadFlags.get(slot) !== 0;
  }

  setAhead(slot: RowId, isAhead: boolean): void {
    this.aheadFlags.set(slot, +isAhead);
  }

  rankOf(slot: RowId): number {
    return countBefore(new ListedRows(this.listSlots()), this.order, slot);
  }

  findFirst(test: (row: GroupRow) => boolean): RowId | undefined {
    return firstOf(new ListedRows(this.listSlots()), this.order, (slot) => test(this.item(slot)));
  }

  fateOf(slot: RowId): Fate {
    const touch = this.touches.touchOf(slot);
    return touch?.reason === REMOVE ? 'gone' : touch?.hasMoved ? 'moved' : 'kept';
  }

  isUpdated(slot: RowId): boolean {
    return this.touches.touchOf(slot) !== undefined;
  }

  isPlausibleShift(shift: number): boolean {
    return shift * (this.size - this.window.position!.total) >= shift * shift;
  }

  protected setQuery(query: CheckedGroups): void {
    const { grouping, window } = this;
    const totals = grouping?.totals;
    this.setGrouping(query);
    if (grouping && grouping !== this.grouping) {
      for (const slot of new Set([...window.showing, ...window.finder.marks.map(({ row }) => row)]))
        this.touches.push(slot, REMOVE, this.rows[slot], true);
      this.rows = [];
      this.size = 0;
    }
    this.hasNewTotals = totals !== this.grouping.totals;
    if (this.hasNewTotals || !isAlike(this.query.groupTerms, query.groupTerms)) {
      this.compareGroups = groupOrder(this.grouping, query.groupTerms, false);
      this.isOrderedByTotals = ordersByTotals(this.grouping, query.groupTerms);
      window.isStale = this.isReordered = true;
    }
    this.query = query;
    window.setRequest(query);
  }

  protected emit(): void {
    const { window, touches } = this;
    for (const group of this.settle()) if (this.grouping.isLeaf(group)) this.note(group);
    // Which groups a new condition has touched, and in what order, depends on its plan. That must not show.
    window.isStale ||= this.isStale && (this.isOrderedByTotals || !touches.onlyReplaces);
    const changeSet = window.advance(touches, touches.length > 0 && !this.isReordered);
    touches.clear();
    this.isReordered = this.hasNewTotals = false;
    if (changeSet) this.vertex.emit(changeSet);
  }

  /** Tells the window what has happened to a group, if anything has. */
  private note(group: Group): void {
    const { slot } = group;
    const wasListed = !group.isNew;
    group.isNew = !this.isListed(group);
    const previous = this.rows[slot];
    if (wasListed !== !group.isNew) {
      this.size += wasListed ? -1 : 1;
      this.rows[slot] = undefined;
      this.touches.push(slot, wasListed ? REMOVE : ADD, previous, true);
    } else if (wasListed && previous) {
      const row = (this.rows[slot] = this.describe(group, previous));
      if (row !== previous) this.touches.push(slot, REPLACE, previous, this.isOrderedByTotals);
    } else if (wasListed && this.isOrderedByTotals) {
      this.touches.push(slot, REPLACE, undefined, true);
    }
  }

  /** Without levels the root is the one group, and it has a row only while it is not empty. */
  private isListed(group: Group): boolean {
    return group.parent ? !group.isGone : this.grouping.counts[group.slot] > 0;
  }

  private listSlots(): RowId[] {
    const { grouping } = this;
    const slots: RowId[] = [];
    for (const group of grouping.groups)
      if (group && grouping.isLeaf(group) && !group.isNew) slots.push(group.slot);
    return slots;
  }

  /** The same object for as long as nothing in it differs. */
  private describe(group: Group, before: GroupRow | undefined): GroupRow {
    const { grouping } = this;
    const count = grouping.counts[group.slot];
    const totals = grouping.totals.read(group.slot, count, this.hasNewTotals ? undefined : before?.totals);
    if (before?.count === count && before.totals === totals) return before;
    const path = before?.path ?? Object.freeze(group.path.map(handedOut));
    return { key: path[path.length - 1], path, count, totals };
  }
}
