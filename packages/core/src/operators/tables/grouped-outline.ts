import { checkAnswer } from '../../changes/arguments.js';
import { isSame } from '../../changes/change-set.js';
import { type Delta, MOVE, MOVED, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { orderOf } from '../../rows/kept/order-of.js';
import { Ranking } from '../../rows/kept/ranking.js';
import { IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { keyOrder } from '../sorting/key-order.js';
import type { GroupNode, GroupTree } from './group-tree.js';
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
  private readonly compareKeys = keyOrder('groupedRows', 1);

  constructor(private readonly tree: GroupTree<T>) {
    super(tree.root);
    const leafOf = (row: RowId): GroupNode<T> | undefined => {
      const group = this.branches.get(row);
      return group?.row === row ? undefined : group;
    };
    this.rows.sequence = new LazyOrder(this.flat, leafOf, (leaf) => this.prepare(leaf));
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
    for (const origin of loose) this.putIn(origin);
  }

  /** Whether an input row has a row here. */
  shows(origin: RowId): boolean {
    return this.rowsHere.get(origin) > 0;
  }

  protected childrenOf(group: GroupNode<T>): Iterable<GroupNode<T>> {
    return valuesOf(group.children);
  }

  protected compare(a: GroupNode<T>, b: GroupNode<T>): number {
    const order = this.groupComparer?.(headerOf(a, this.isOpen(a)), headerOf(b, this.isOpen(b)));
    return order || this.compareKeys(a.key, b.key) || a.serial - b.serial;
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
    const known = origins.map((origin) => this.rowsHere.get(origin) - 1);
    return origins.map((origin, i) => this.rowOfItem(origin, known[i], items[i], group));
  }

  protected override forget(row: RowId): void {
    this.rowsHere.put(this.origins.get(row) - 1, 0);
    this.origins.set(row, 0);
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
   * Says whether the item is without a place now.
   */
  private takeOut(delta: Delta<T>, i: number, cuts: boolean): boolean {
    const row = this.rowsHere.get(delta.row(i)) - 1;
    if (row === NO_ROW) return true;
    const reason = delta.reason(i);
    const leaf = this.branches.get(row)!;
    if (reason === REPLACE) {
      this.note(row, REPLACE | MOVED, this.rows.item(row));
      this.rows.items.set(row, itemRow(delta.item(i), leaf.path.length));
    } else if (reason !== REMOVE) {
      this.note(row, (reason === REFRESH ? REFRESH : MOVE) | MOVED);
    }
    if (!cuts || (leaf.upkeep === 0 && leaf === this.tree.leafOf(delta.row(i)))) return false;
    this.cutRow(leaf, row);
    return true;
  }

  private putIn(origin: RowId): void {
    const { flat, origins, ranking } = this;
    const leaf = this.tree.leafOf(origin)!;
    const known = this.rowsHere.get(origin) - 1;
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
    const depth = leaf.path.length;
    const shown = known === NO_ROW ? undefined : this.rows.item(known);
    const row = this.rowWith(known, shown?.depth === depth ? shown : itemRow(item, depth), leaf);
    if (row === known) return row;
    this.rowsHere.put(origin, row + 1);
    this.origins.set(row, origin + 1);
    return row;
  }
}

function itemRow<T>(item: T, depth: number): ItemRow<T> {
  return { type: 'item', item, depth };
}

/** The same object for as long as nothing in it differs. */
function headerOf<T>(group: GroupNode<T>, isOpen: boolean): Header {
  const { key, path, count, totals, header } = group;
  if (header?.count === count && isSame(header.totals, totals) && header.isOpen === isOpen) return header;
  return (group.header = { type: 'group', key, path, depth: path.length - 1, count, totals, isOpen });
}
