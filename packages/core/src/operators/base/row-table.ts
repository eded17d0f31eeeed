import type { CacheChange, ChangeSet, Kind, ListChange } from '../../changes/change-set.js';
import {
  ABSENT,
  type HeldItems,
  checkCacheChange,
  checkKind,
  checkListChange,
} from '../../changes/check-change.js';
import { EntryTree } from '../../structures/entry-tree.js';
import type { Entry } from '../../structures/tree-node.js';

/** `review`: the item is as it was, but something else that its row depends on has changed. */
export type Reason = 'move' | 'review' | 'refresh' | 'replace' | 'add' | 'remove';
const WEIGHT: Record<Reason, number> = { move: 0, review: 1, refresh: 2, replace: 3, add: 4, remove: 5 };

/** The net effect of an edit on one row. */
export interface Touch<T, State> {
  readonly row: TableRow<T, State>;
  reason: Reason;
  readonly previous: T;
  moved: boolean;
}

export interface TableRow<T, State> extends Entry {
  readonly key: unknown;
  item: T;
  state: State | undefined;
  /** What downstream holds for this row, or ABSENT. */
  shown: unknown;
  touch: Touch<T, State> | undefined;
}

/** Every operator keeps a row an item, so each kind stores only what it needs: a key, or a place in the tree. */
abstract class BaseRow<T, State> {
  state: State | undefined = undefined;
  shown: unknown = ABSENT;
  touch: Touch<T, State> | undefined = undefined;

  constructor(public item: T) {}
}

class ListRow<T, State> extends BaseRow<T, State> implements TableRow<T, State> {
  declare readonly key: undefined;
  place: Entry['place'] = undefined;
}

class CacheRow<T, State> extends BaseRow<T, State> implements TableRow<T, State> {
  declare place: undefined;

  constructor(
    item: T,
    readonly key: unknown,
  ) {
    super(item);
  }
}

/** For an operator whose list output follows the order of its rows, each of which yields some items. */
export interface Layout<R> {
  weightOf(row: R): number;
  /** These neighbours are gone; their output began at `offset`. */
  removed(rows: readonly R[], offset: number, cleared: boolean): void;
  moved(row: R, fromOffset: number, toOffset: number): void;
}

/** A stream's content as rows, and what has happened to each since the operator last looked. */
export class RowTable<T, State = undefined> {
  kind: Kind = 'list';
  readonly tree: EntryTree<TableRow<T, State>>;
  readonly byKey = new Map<unknown, TableRow<T, State>>();
  private touches: Touch<T, State>[] = [];
  private anyCancelled = false;
  private readonly held: HeldItems<T>;

  constructor(
    private readonly name: string,
    private readonly layout?: Layout<TableRow<T, State>>,
  ) {
    const tree = new EntryTree<TableRow<T, State>>(layout?.weightOf);
    this.tree = tree;
    this.held = new ItemsOfRows(tree);
  }

  get size(): number {
    return this.tree.size + this.byKey.size;
  }

  at(index: number): TableRow<T, State> {
    return this.tree.at(index);
  }

  indexOf(row: TableRow<T, State>): number {
    return this.tree.indexOf(row);
  }

  toArray(): TableRow<T, State>[] {
    return this.kind === 'list' ? this.tree.slice() : Array.from(this.byKey.values());
  }

  apply(changeSet: ChangeSet<T> | undefined): void {
    if (!changeSet) return;
    if (this.size === 0 && this.touches.length === 0) this.kind = changeSet.kind;
    else checkKind(this.name, changeSet, this.kind);
    if (changeSet.kind === 'list') for (const change of changeSet.changes) this.applyToList(change);
    else for (const change of changeSet.changes) this.applyToCache(change);
  }

  /** Notes that something happened to a row that is present. */
  touch(row: TableRow<T, State>, reason: Reason): Touch<T, State> {
    let { touch } = row;
    if (!touch) {
      touch = row.touch = { row, reason, previous: row.item, moved: false };
      this.touches.push(touch);
    } else if (reason === 'remove' && touch.reason === 'add') {
      row.touch = undefined;
      this.anyCancelled = true;
    } else if (WEIGHT[reason] > WEIGHT[touch.reason]) {
      touch.reason = reason;
    }
    return touch;
  }

  /** What `take` would return. */
  peek(): Touch<T, State>[] {
    if (this.anyCancelled) this.touches = this.touches.filter((touch) => touch.row.touch === touch);
    this.anyCancelled = false;
    return this.touches;
  }

  take(): Touch<T, State>[] {
    const touches = this.peek();
    this.touches = [];
    for (const touch of touches) touch.row.touch = undefined;
    return touches;
  }

  private applyToCache(change: CacheChange<T, unknown>): void {
    let row = this.byKey.get(change.key);
    checkCacheChange(this.name, change, row ? row.item : ABSENT);
    if (!row) this.byKey.set(change.key, (row = new CacheRow<T, State>(change.item, change.key)));
    this.touch(row, change.reason);
    if (change.reason === 'replace') row.item = change.item;
    else if (change.reason === 'remove') this.byKey.delete(change.key);
  }

  private applyToList(change: ListChange<T>): void {
    const { tree } = this;
    const { index } = change;
    checkListChange(this.name, change, this.held);
    switch (change.reason) {
      case 'add':
        return tree.insert(index, this.newListRow(change.item));
      case 'addRange':
        return tree.insertAll(index, Array.from(change.items, this.newListRow, this));
      case 'remove':
        return this.removeRows(index, 1, false);
      case 'removeRange':
      case 'clear':
        return this.removeRows(index, change.items.length, change.reason === 'clear');
      case 'move':
        return this.moveRow(change.previousIndex, index);
      default: {
        const row = tree.at(index);
        this.touch(row, change.reason);
        if (change.reason === 'replace') row.item = change.item;
      }
    }
  }

  private newListRow(item: T): TableRow<T, State> {
    const row = new ListRow<T, State>(item);
    this.touch(row, 'add');
    return row;
  }

  private removeRows(index: number, count: number, cleared: boolean): void {
    if (count === 0) return;
    const rows = this.tree.slice(index, index + count);
    this.layout?.removed(rows, this.tree.weightBefore(rows[0]), cleared);
    this.tree.removeRange(index, count);
    for (const row of rows) this.touch(row, 'remove');
  }

  private moveRow(from: number, to: number): void {
    const { tree, layout } = this;
    const row = tree.at(from);
    const fromOffset = layout ? tree.weightBefore(row) : 0;
    tree.remove(row);
    tree.insert(to, row);
    layout?.moved(row, fromOffset, tree.weightBefore(row));
    this.touch(row, 'move').moved = true;
  }
}

class ItemsOfRows<T> implements HeldItems<T> {
  constructor(private readonly rows: HeldItems<{ item: T }>) {}

  get size(): number {
    return this.rows.size;
  }

  at(index: number): T {
    return this.rows.at(index).item;
  }

  slice(start: number, end: number): T[] {
    return this.rows.slice(start, end).map((row) => row.item);
  }
}
