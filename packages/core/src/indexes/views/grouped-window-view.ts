import type { GroupRow, GroupedRow, ItemRow } from '../../operators/tables/table-rows.js';
import { REFRESH, REMOVE, REPLACE, type Reason } from '../../rows/passed/delta.js';
import type { Fate, Run, ScrollableRows } from '../../rows/window/ranked-rows.js';
import { countBefore, firstOf } from '../../rows/window/rows-of-ranks.js';
import { ScrollingWindow } from '../../rows/window/scrolling-window.js';
import { NO_ROW, type RowId } from '../../structures/column.js';
import type { RowSet } from '../columns/bits.js';
import { FOR_ORDER } from '../columns/field.js';
import type { TouchLookup } from '../edits/route.js';
import { type Group, textOfPath } from '../groups/group.js';
import { groupOrder, ordersByTotals } from '../groups/group-order.js';
import { GroupOutline } from '../groups/group-outline.js';
import { clauseOfLeaves, rowsOfLeaves } from '../groups/leaf-rows.js';
import { LeafRuns } from '../groups/leaf-runs.js';
import { type TotalValues, handedOut } from '../groups/totals.js';
import { idOfValue } from '../queries/value-id.js';
import { isAlike, joined } from '../queries/clause.js';
import type { CheckedGroupedWindow } from '../queries/read-group-query.js';
import { isArray } from '../queries/values.js';
import { CompiledClause } from '../search/compiled-clause.js';
import { ListedRows } from '../search/matches-of-ranks.js';
import { Order } from '../search/order.js';
import { GroupedLines, type Line } from './grouped-lines.js';
import { ListedTouches } from './listed-touches.js';
import { TotallingView } from './totalling-view.js';

type Row<T> = GroupedRow<T, unknown>;

/**
 * A window on headers and items. The outline says which groups and ranks it reaches, and the runs have those rows. So any
 * slice is at hand, and the window reads its rows again whenever an edit may have changed them.
 */
export class GroupedWindowView<T>
  extends TotallingView<T, CheckedGroupedWindow>
  implements ScrollableRows<Row<T>>
{
  readonly margin = 0;
  readonly firstWidenings = 0;
  readonly isPresorted = true;
  protected override readonly totalsEveryLevel = true;
  private query!: CheckedGroupedWindow;
  private order!: Order;
  private outline!: GroupOutline;
  /** Undefined while they say nothing of the rows. */
  private knownRuns: LeafRuns | undefined = undefined;
  private readonly lines = new GroupedLines<T>();
  private readonly window = new ScrollingWindow<Row<T>>(this);
  private readonly touches = new ListedTouches<Row<T>>({ members: this.lines, item: (id) => this.item(id) });
  /** Since the last emission: what the source did to rows that have a line, and whether it may have moved them. */
  private readonly edited = new Map<RowId, { reason: Reason; hasMoved: boolean }>();
  /** Since the last emission: what a new query has changed. */
  private news: { isReordered: boolean; isRefolded: boolean; hasNewTotals: boolean } | undefined = undefined;

  get size(): number {
    return this.outline.size;
  }

  readonly compare = (a: RowId, b: RowId): number => this.rankOf(a) - this.rankOf(b);

  override leave(row: RowId, reason: Reason, changed: number): void {
    this.noteEdit(row, reason, changed);
    if (changed & this.route.mask) super.leave(row, reason, changed);
    if (!this.movesItem(changed)) return;
    this.knownRuns?.leave(row);
    this.wake();
  }

  override enter(row: RowId, changed: number): void {
    if (changed & this.route.mask) super.enter(row, changed);
    if (!this.movesItem(changed)) return;
    this.knownRuns?.enter(row);
    this.wake();
  }

  override restart(touches: TouchLookup): void {
    super.restart(touches);
    this.knownRuns = undefined;
    for (const { row } of this.lines.all) {
      const touch = row === NO_ROW ? undefined : touches(row);
      if (touch) this.noteEdit(row, touch.reason, touch.changed);
    }
  }

  override renumber(numberOf: (row: RowId) => RowId): void {
    this.lines.renumber(numberOf);
    this.knownRuns?.renumber(numberOf);
  }

  override whyNot(row: RowId): string {
    const isFolded = (): boolean => !this.grouping.leavesOf(row).some((leaf) => this.showsItems(leaf));
    return super.whyNot(row) ?? (isFolded() ? 'its group is closed' : 'it ranks outside the window');
  }

  item(id: RowId): Row<T> {
    return this.lines.get(id).shown;
  }

  idOf(id: RowId): string {
    const { group, row, shown } = this.lines.get(id);
    if (row === NO_ROW) return `group ${textOfPath(group)}`;
    const key = idOfValue(this.table.rows.keys.cells.get(row));
    return shown.path ? `${key} in ${textOfPath(group)}` : key;
  }

  slice(first: number, last: number): RowId[] {
    const { outline, runs } = this;
    const stretches = outline.stretches(first, last);
    const near = (margin: number): typeof stretches =>
      outline.stretches(Math.max(0, first - margin), last + margin);
    runs.cover(stretches, near, !this.news && !this.isStale);
    const ids: RowId[] = [];
    for (const stretch of stretches) {
      if (!stretch.items) ids.push(this.headerLine(stretch.group).id);
      else for (const row of runs.rowsAt(stretch)) ids.push(this.itemLine(stretch.group, row).id);
    }
    return ids;
  }

  runOf(first: number, last: number): Run {
    return { rows: this.slice(first, last), ahead: first };
  }

  wasAhead(): boolean {
    return false;
  }

  rankOf(id: RowId): number {
    const { group, row } = this.lines.get(id);
    return this.outline.positionOf(group) + (row === NO_ROW ? 0 : 1 + this.rankIn(group, row));
  }

  findFirst(test: (row: Row<T>) => boolean): RowId | undefined {
    const stretches = this.outline.stretches(0, Infinity);
    const leaves = stretches.filter(({ items }) => items).map(({ group }) => group);
    const rowsByLeaf = rowsOfLeaves(
      this.grouping,
      leaves,
      this.inSortingOrder(this.matches, this.order),
      Infinity,
    );
    let leafCount = 0;
    for (const { group, items } of stretches) {
      if (!items && test(this.describeGroup(group, undefined))) return this.headerLine(group).id;
      if (!items) continue;
      const rows = new ListedRows(rowsByLeaf[leafCount++].rows);
      const row = firstOf(rows, this.order, (each) => test(this.describeItem(group, each)));
      if (row !== undefined) return this.itemLine(group, row).id;
    }
    return undefined;
  }

  fateOf(id: RowId): Fate {
    const touch = this.touches.touchOf(id);
    return touch?.reason === REMOVE ? 'gone' : touch?.hasMoved ? 'moved' : 'kept';
  }

  isUpdated(id: RowId): boolean {
    return this.touches.touchOf(id) !== undefined;
  }

  isPlausibleShift(shift: number): boolean {
    return this.isStale || shift * (this.size - this.window.position!.total) >= shift * shift;
  }

  ancestorsOf(id: RowId): RowId[] {
    const ids: RowId[] = [];
    for (let group = this.groupOver(id); group.parent; group = group.parent)
      ids.unshift(this.headerLine(group).id);
    return ids;
  }

  placeOf(id: RowId): { parent: RowId; position: number; count: number } | undefined {
    if (this.fateOf(id) === 'gone') return undefined;
    const { group, row } = this.lines.get(id);
    const parent = this.groupOver(id).slot;
    if (row === NO_ROW) return { parent, ...this.outline.placeOf(group) };
    return { parent, position: this.rankIn(group, row), count: this.grouping.counts[group.slot] };
  }

  protected setQuery(query: CheckedGroupedWindow): void {
    const { table, grouping: groupingBefore, query: before } = this;
    const totalsBefore = groupingBefore?.totals;
    const hasNewOrder = !before || !isAlike(before.terms, query.terms);
    if (hasNewOrder) this.order = new Order(query.terms, table.fieldNamed, table.rows);
    const { leadField, lead, fields } = this.order;
    const sorted = [leadField, ...fields.slice(1)].map((field) => ({ field, needs: FOR_ORDER }));
    this.setGrouping(query, sorted, true);
    this.route.lead = lead;

    const { grouping } = this;
    const isRegrouped = grouping !== groupingBefore;
    const hasNewTotals = grouping.totals !== totalsBefore;
    if (isRegrouped) this.outline = new GroupOutline(grouping);
    const hasNewGroupOrder = isRegrouped || !isAlike(before.groupTerms, query.groupTerms);
    if (hasNewGroupOrder || hasNewTotals || !isAlike(before.levels, query.levels))
      this.outline.setOrder(
        groupOrder(grouping, query.groupTerms, true),
        ordersByTotals(grouping, query.groupTerms),
      );
    const isRefolded = isRegrouped || before.open !== query.open || !isAlike(before.except, query.except);
    if (isRefolded) this.outline.setOpen(query.open, query.except);
    if (hasNewOrder || this.isStale) this.knownRuns = undefined;
    this.news = { isReordered: hasNewOrder || hasNewGroupOrder, isRefolded, hasNewTotals };
    this.query = query;
    this.window.setRequest(query);
  }

  protected emit(): void {
    const { window, touches, lines, news, grouping } = this;
    const touched = this.settle();
    const present = (): Group[] => grouping.groups.filter((group) => group !== undefined);
    const groups = news?.isRefolded ? [...touched.filter(({ isGone }) => isGone), ...present()] : touched;
    // A key may have been mutated.
    if (this.isStale) this.outline.forgetOrders();
    const hasMoved = this.outline.update(groups) || this.knownRuns?.isTouched;
    if (news || this.isStale) {
      for (const line of [...lines.all]) this.review(line);
    } else {
      const headers = touched.map((group) => lines.headerOf(group));
      for (const line of headers) if (line) this.review(line);
      for (const row of this.edited.keys()) for (const line of lines.itemsOf(row) ?? []) this.review(line);
    }
    const mayDiffer = news || this.isStale || hasMoved || touches.length > 0;
    const changeSet = mayDiffer && window.advance(touches, !news?.isReordered);
    if (mayDiffer) this.dropUnusedLines();
    touches.clear();
    this.edited.clear();
    if (this.knownRuns) this.knownRuns.isTouched = false;
    this.news = undefined;
    if (changeSet) this.vertex.emit(changeSet);
  }

  private get runs(): LeafRuns {
    return (this.knownRuns ??= new LeafRuns(this.grouping, this.order, (leaves) => this.rowsOf(leaves)));
  }

  private rowsOf(leaves: readonly Group[]): RowSet[] {
    const { grouping, table, scope } = this;
    const clause = joined('all', [this.query.clause, clauseOfLeaves(grouping, leaves)]);
    const matches = table.matches(scope, new CompiledClause(this.call, clause, table.fieldNamed));
    const candidates = this.inSortingOrder(matches, this.order);
    return rowsOfLeaves(grouping, leaves, candidates, candidates.bits ? table.rows.capacity : Infinity);
  }

  private rankIn(leaf: Group, row: RowId): number {
    return (
      this.runs.rankIn(leaf, row) ?? countBefore(new ListedRows(this.rowsOf([leaf])[0].rows), this.order, row)
    );
  }

  /** Whether a change of these fields may take a row to another group or another rank. */
  private movesItem(changed: number): boolean {
    return (changed & (this.route.mask | this.order.mask)) !== 0;
  }

  private noteEdit(row: RowId, reason: Reason, changed: number): void {
    if (!this.lines.itemsOf(row)) return;
    const known = this.edited.get(row);
    const hasMoved = (changed & this.order.mask) !== 0 || known?.hasMoved === true;
    this.edited.set(row, { reason: Math.max(reason, known?.reason ?? reason), hasMoved });
    this.wake();
  }

  /** Brings a line up to date, and tells the window what has happened to it. */
  private review(line: Line<T>): void {
    const { group, row, shown } = line;
    const leaf = row === NO_ROW ? undefined : this.leafFor(line);
    if (row === NO_ROW ? !this.showsHeader(group) : !leaf) {
      this.touches.push(line.id, REMOVE, shown, true);
      return this.lines.detach(line);
    }
    const edit = this.edited.get(row);
    if (leaf) {
      const fresh = this.describeItem((line.group = leaf), row);
      if (
        edit?.reason === REPLACE ||
        leaf.depth !== shown.depth ||
        (leaf !== group && (fresh.path || shown.path))
      )
        line.shown = fresh;
    } else {
      line.shown = this.describeGroup(group, shown as GroupRow<unknown>);
    }
    const hasMoved = leaf ? leaf !== group || edit?.hasMoved === true : false;
    if (line.shown !== shown) this.touches.push(line.id, REPLACE, shown, hasMoved);
    else if (edit) this.touches.push(line.id, REFRESH, shown, hasMoved);
  }

  /** The leaf in which an item's line shows now. An item that has one line takes it along to another group. */
  private leafFor({ group, row, shown }: Line<T>): Group | undefined {
    if (this.edited.get(row)?.reason === REMOVE || !this.isMatch(row)) return undefined;
    const leaves = this.grouping.leavesOf(row);
    const isSingle = !shown.path && !this.hasLabels(row);
    const leaf = isSingle ? leaves[0] : leaves.find((each) => each === group);
    return leaf && this.showsItems(leaf) && !!shown.path === this.hasLabels(row) ? leaf : undefined;
  }

  private showsHeader(group: Group): boolean {
    return this.grouping.groups[group.slot] === group && this.outline.shows(group);
  }

  private showsItems(leaf: Group): boolean {
    return this.outline.shows(leaf) && this.outline.isOpen(leaf);
  }

  /** The group that a line stands directly under. */
  private groupOver(id: RowId): Group {
    const { group, row } = this.lines.get(id);
    return row === NO_ROW ? group.parent! : group;
  }

  private headerLine(group: Group): Line<T> {
    return this.lines.headerOf(group) ?? this.lines.add(group, NO_ROW, this.describeGroup(group, undefined));
  }

  private itemLine(leaf: Group, row: RowId): Line<T> {
    const known = this.lines.itemsOf(row)?.find(({ group }) => group === leaf);
    return known ?? this.lines.add(leaf, row, this.describeItem(leaf, row));
  }

  /** The headers over the first row stay too, since the finder may have been asked for them. */
  private dropUnusedLines(): void {
    const { showing, finder } = this.window;
    const over = showing.length > 0 ? this.ancestorsOf(showing[0]) : [];
    this.lines.keepOnly(new Set([...showing, ...over, ...finder.marks.map(({ row }) => row)]));
  }

  /** Whether a row holds an array on some level, so that it may stand in several groups. */
  private hasLabels(row: RowId): boolean {
    return this.grouping.levels.some(({ field }) => isArray(field.cells.get(row)));
  }

  private describeItem(leaf: Group, row: RowId): ItemRow<T> {
    const described: ItemRow<T> = { type: 'item', item: this.table.rows.item(row), depth: leaf.depth };
    return this.hasLabels(row) ? { ...described, path: Object.freeze(leaf.path.map(handedOut)) } : described;
  }

  /** The same object for as long as nothing in it differs. */
  private describeGroup(group: Group, before: GroupRow<unknown> | undefined): GroupRow<unknown> {
    const { grouping } = this;
    const count = grouping.counts[group.slot];
    const isOpen = this.outline.isOpen(group);
    const totalsBefore = this.news?.hasNewTotals ? undefined : (before?.totals as TotalValues | undefined);
    const totals = grouping.totals.checked && grouping.totals.read(group.slot, count, totalsBefore);
    if (before?.count === count && before.totals === totals && before.isOpen === isOpen) return before;
    const path = before?.path ?? Object.freeze(group.path.map(handedOut));
    return { type: 'group', key: path[group.depth - 1], path, depth: group.depth - 1, count, totals, isOpen };
  }
}
