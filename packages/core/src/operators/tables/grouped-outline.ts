import { checkAnswer } from '../../changes/arguments.js';
import { isSame } from '../../changes/change-set.js';
import { type Delta, MOVE, MOVED, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { orderOf } from '../../rows/kept/order-of.js';
import { Ranking } from '../../rows/kept/ranking.js';
import { IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { keyOrder } from '../../values/key-order.js';
import type { GroupNode } from './group-node.js';
import type { GroupTree } from './group-tree.js';
import { LazyOrder } from './lazy-order.js';
import { Outline } from './outline.js';
import type { GroupId, GroupRow, GroupedRow, ItemRow } from './table-rows.js';
import { valuesOf } from '../../structures/steady-map.js';

type Header = GroupRow<unknown>;

/**
 * Headers and items as one list. A group's items are sorted when their order is first read. From then on a search
 * places each change, until the group has had as many unread changes as it has items, which pays for a new sort.
 */
export class GroupedOutline<T> extends Outline<GroupNode<T>, GroupedRow<T, unknown>> {
  readonly ranking = new Ranking<T>();
  opens: ((group: GroupId) => boolean) | undefined = undefined;
  groupComparer: ((a: Header, b: Header) => number) | undefined = undefined;
  /** From an input row to its row here, and back, each plus one. */
  private readonly rowsHere = new IntColumn();
  private readonly origins = new IntColumn();
  /** From a row here to the next one of the same input row, plus one. Only labels make several. */
  private readonly twins = new IntColumn();
  /** Objects that have no order are welcome as keys: their groups go by arrival. */
  private readonly compareKeys = keyOrder(undefined, 1);

  constructor(private readonly tree: GroupTree<T>) {
    super(tree.root);
    const leafOf = (row: RowId): GroupNode<T> | undefined => {
      const group = this.branches.get(row);
      return group?.row === row ? undefined : group;
    };
    this.rows.sequence = Object.assign(new LazyOrder(this.flat, leafOf, (leaf) => this.prepare(leaf)), {
      placeOf: this.placeOf,
    });
  }

  /** @param isNew What has changed besides the rows and the groups: an order or the levels, or which groups are open. */
  update(
    delta: Delta<T>,
    groups: ReadonlySet<GroupNode<T>>,
    isNew: { order: boolean; opens: boolean },
  ): void {
    this.ranking.rows = delta.rows;
    // The groups have such columns anyway, and a Map would make unfolding several times slower.
    if (delta.initial || isNew.opens) this.rowsHere.reserve(delta.rows.members.width, delta.rows.size);
    const length = delta.initial ? 0 : delta.length;
    const rebuilds = delta.initial || isNew.order || isBulk(length, delta.rows.size);
    const loose: RowId[] = [];
    for (let i = 0; i < length; i++)
      if (this.takeOut(delta, i, !rebuilds) && delta.reason(i) !== REMOVE) loose.push(delta.row(i));
    if (delta.removes && this.rowsHere.width > 4 * delta.rows.members.width) this.rowsHere.trim();
    if (rebuilds) return this.rebuild();
    if (groups.size > 0) this.revise(groups);
    if (isNew.opens) this.reopen();
    for (const origin of loose) {
      if (!this.tree.isLabelled) this.putIn(origin, this.tree.leafOf(origin)!);
      else for (const leaf of this.tree.labelled.leavesOf(origin)) this.putIn(origin, leaf);
    }
  }

  protected childrenOf(group: GroupNode<T>): Iterable<GroupNode<T>> {
    return valuesOf(group.children);
  }

  protected compare(a: GroupNode<T>, b: GroupNode<T>): number {
    const order = this.groupComparer?.(headerOf(a, this.isOpen(a)), headerOf(b, this.isOpen(b)));
    return order || a.standing - b.standing || this.compareKeys(a.key, b.key) || a.serial - b.serial;
  }

  protected override get hasFixedOrder(): boolean {
    return !this.groupComparer;
  }

  protected isOpen({ key, path }: GroupNode<T>): boolean {
    return (
      !this.opens ||
      Boolean(checkAnswer('groupedRows: isOpen', this.opens({ key, path, depth: path.length - 1 })))
    );
  }

  protected describe(group: GroupNode<T>, isOpen: boolean): Header {
    return headerOf(group, isOpen);
  }

  protected override contentOf(group: GroupNode<T>): RowId[] {
    group.upkeep = 0;
    const { origins } = group;
    // Read in a loop of their own, the waits for memory overlap.
    const items = this.ranking.rows.itemsOf(origins);
    const known = origins.map((origin) => this.rowIn(origin, group));
    return origins.map((origin, i) => this.rowOfItem(origin, known[i], items[i], group));
  }

  protected override forget(row: RowId): void {
    const { rowsHere, twins } = this;
    const origin = this.origins.get(row) - 1;
    let before = rowsHere.get(origin) - 1;
    if (before === row) {
      rowsHere.put(origin, twins.get(row));
    } else {
      while (twins.get(before) !== row + 1) before = twins.get(before) - 1;
      twins.set(before, twins.get(row));
    }
    twins.set(row, 0);
    this.origins.set(row, 0);
  }

  /** The row that an input row has here for a group, or NO_ROW. Without labels it keeps one row wherever it goes. */
  private rowIn(origin: RowId, leaf: GroupNode<T>): RowId {
    let row = this.rowsHere.get(origin) - 1;
    while (this.tree.isLabelled && row !== NO_ROW && this.branches.get(row) !== leaf)
      row = this.twins.get(row) - 1;
    return row;
  }

  /** The order of a group's items is about to be read. Says whether they had to be sorted for that. */
  private prepare(leaf: GroupNode<T>): boolean {
    const sorts = leaf.upkeep === 0;
    if (sorts) {
      const { flat, origins } = this;
      const start = this.startOf(leaf);
      const rows = flat.slice(start, start + this.countUnder(leaf));
      const order = orderOf(
        this.ranking,
        rows.map((row) => origins.get(row) - 1),
      );
      for (let i = 0; i < rows.length; i++) flat.set(start + i, rows[order[i]]);
    }
    leaf.upkeep = this.countUnder(leaf);
    return sorts;
  }

  /**
   * All touched items leave a sorted group before any comes back, since one that was mutated would mislead a search.
   * Says whether the item may lack a place now.
   */
  private takeOut(delta: Delta<T>, i: number, cuts: boolean): boolean {
    let row = this.rowsHere.get(delta.row(i)) - 1;
    let isLoose = row === NO_ROW || this.tree.isLabelled;
    for (; row !== NO_ROW; row = this.twins.get(row) - 1)
      if (this.takeOutRow(row, delta, i, cuts)) isLoose = true;
    return isLoose;
  }

  private takeOutRow(row: RowId, delta: Delta<T>, i: number, cuts: boolean): boolean {
    const { tree } = this;
    const reason = delta.reason(i);
    const leaf = this.branches.get(row)!;
    if (reason === REPLACE) {
      this.note(row, REPLACE | MOVED, this.rows.item(row));
      this.rows.items.set(row, this.itemRow(delta.item(i), leaf));
    } else if (reason !== REMOVE) {
      this.note(row, (reason === REFRESH ? REFRESH : MOVE) | MOVED);
    }
    const stays = tree.isLabelled
      ? tree.labelled.has(delta.row(i), leaf)
      : leaf === tree.leafOf(delta.row(i));
    if (!cuts || (leaf.upkeep === 0 && stays)) return false;
    this.cutRow(leaf, row);
    return true;
  }

  private putIn(origin: RowId, leaf: GroupNode<T>): void {
    const { flat, origins, ranking } = this;
    const known = this.rowIn(origin, leaf);
    if (!leaf.below || (known !== NO_ROW && flat.has(known))) return;
    const start = this.startOf(leaf);
    let index = start + this.countUnder(leaf);
    if (leaf.upkeep > 1) {
      index = flat.searchRun(start, index, (row) => ranking.compare(origins.get(row) - 1, origin) < 0);
    } else if (leaf.upkeep === 1) {
      // Readers must forget the order that they know: with a bad comparer or mutated items, the next sort gives another.
      for (const row of flat.slice(start, index)) this.touch(row, MOVE | MOVED);
    }
    if (leaf.upkeep > 0) leaf.upkeep--;
    const isBack = known !== NO_ROW && this.branches.get(known) === leaf;
    this.put(leaf, index, [isBack ? known : this.rowOfItem(origin, known, ranking.rows.item(origin), leaf)]);
  }

  private rowOfItem(origin: RowId, known: RowId, item: T, leaf: GroupNode<T>): RowId {
    const shown = known === NO_ROW ? undefined : this.rows.item(known);
    const fits = shown?.depth === leaf.path.length && !!shown.path === this.tree.isLabelled;
    const row = this.rowWith(known, fits ? shown : this.itemRow(item, leaf), leaf);
    if (row === known) return row;
    if (this.tree.isLabelled) this.twins.set(row, this.rowsHere.get(origin));
    this.rowsHere.put(origin, row + 1);
    this.origins.set(row, origin + 1);
    return row;
  }

  private itemRow(item: T, { path }: GroupNode<T>): ItemRow<T> {
    const depth = path.length;
    return this.tree.isLabelled ? { type: 'item', item, depth, path } : { type: 'item', item, depth };
  }
}

/** The same object for as long as nothing in it differs. */
function headerOf<T>(group: GroupNode<T>, isOpen: boolean): Header {
  const { key, path, count, totals, header } = group;
  if (header?.count === count && isSame(header.totals, totals) && header.isOpen === isOpen) return header;
  return (group.header = { type: 'group', key, path, depth: path.length - 1, count, totals, isOpen });
}
