import type { CacheChange, ChangeSet, Kind, ListChange } from '../../changes/change-set.js';
import {
  ABSENT,
  type HeldItems,
  checkCacheChange,
  checkKind,
  checkListChange,
} from '../../changes/check-change.js';
import { NONE, append } from '../../structures/append.js';
import { EntryTree } from '../../structures/entry-tree.js';
import { KeyMap } from '../../structures/key-map.js';
import type { Entry } from '../../structures/tree-node.js';

/** `review`: the item is as it was, but something else that its row depends on has changed. */
export type Reason = 'move' | 'review' | 'refresh' | 'replace' | 'add' | 'remove';
const WEIGHT: Record<Reason, number> = { move: 0, review: 1, refresh: 2, replace: 3, add: 4, remove: 5 };

export const UNTOUCHED = -1;

/** The net effect of an edit on one row. */
export class Touch<T, State> {
  readonly previous: T;
  moved = false;

  // A class, because V8 moves a literal's allocations to the old generation for good after one bulk load.
  constructor(
    readonly row: TableRow<T, State>,
    public reason: Reason,
  ) {
    this.previous = row.item;
  }
}

export interface TableRow<T, State> extends Entry {
  readonly key: unknown;
  item: T;
  state: State | undefined;
  /** What downstream holds for this row, or ABSENT. */
  shown: unknown;
  /** The index of its touch, or UNTOUCHED. Unlike a pointer, a number costs the garbage collector nothing. */
  touch: number;
}

/** Every operator keeps a row an item, so each kind stores only what it needs: a key, or a place in the tree. */
abstract class BaseRow<T, State> {
  state: State | undefined = undefined;
  shown: unknown = ABSENT;
  touch = UNTOUCHED;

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
  readonly byKey = new KeyMap<unknown, TableRow<T, State>>();
  private touches: Touch<T, State>[] = NONE;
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
    return this.kind === 'list' ? this.tree.slice() : this.byKey.values();
  }

  map<R>(project: (row: TableRow<T, State>) => R): R[] {
    return this.kind === 'list' ? this.tree.slice().map(project) : this.byKey.map(project);
  }

  apply(changeSet: ChangeSet<T> | undefined): void {
    if (!changeSet) return;
    if (changeSet.kind !== this.kind) this.adoptKind(changeSet);
    if (changeSet.kind === 'list') for (const change of changeSet.changes) this.applyToList(change);
    else for (const change of changeSet.changes) this.applyToCache(change);
  }

  /** A table that holds nothing can still change its kind. */
  adoptKind(changeSet: ChangeSet<T>): void {
    if (this.size === 0 && this.touches.length === 0) this.kind = changeSet.kind;
    else checkKind(this.name, changeSet, this.kind);
    if (this.kind === 'cache') this.byKey.reserve(changeSet.changes.length);
  }

  /** Notes that something happened to a row that is present. */
  touch(row: TableRow<T, State>, reason: Reason): Touch<T, State> {
    if (row.touch === UNTOUCHED) {
      row.touch = this.touches.length;
      this.touches = append(this.touches, new Touch(row, reason));
    }
    const touch = this.touches[row.touch];
    if (reason === 'remove' && touch.reason === 'add') {
      row.touch = UNTOUCHED;
      this.anyCancelled = true;
    } else if (reason !== touch.reason && WEIGHT[reason] > WEIGHT[touch.reason]) {
      touch.reason = reason;
    }
    return touch;
  }

  /** What `take` would return. */
  peek(): readonly Touch<T, State>[] {
    if (this.anyCancelled) {
      this.anyCancelled = false;
      this.touches = this.touches.filter(({ row }) => row.touch !== UNTOUCHED);
      this.touches.forEach(({ row }, i) => (row.touch = i));
    }
    return this.touches;
  }

  take(): readonly Touch<T, State>[] {
    const touches = this.peek();
    this.touches = NONE;
    for (let i = 0; i < touches.length; i++) touches[i].row.touch = UNTOUCHED;
    return touches;
  }

  /** Applies one change of a cache and returns its row, without a touch. */
  applyUntouched(change: CacheChange<T, unknown>): TableRow<T, State> {
    const row = this.rowFor(change);
    if (change.reason === 'replace') row.item = change.item;
    return row;
  }

  private applyToCache(change: CacheChange<T, unknown>): void {
    const row = this.rowFor(change);
    this.touch(row, change.reason);
    if (change.reason === 'replace') row.item = change.item;
  }

  /** Checks a change, and adds or removes its row. */
  private rowFor(change: CacheChange<T, unknown>): TableRow<T, State> {
    let row = this.byKey.get(change.key);
    checkCacheChange(this.name, change, row ? row.item : ABSENT);
    if (!row) this.byKey.set(change.key, (row = new CacheRow<T, State>(change.item, change.key)));
    else if (change.reason === 'remove') this.byKey.delete(change.key);
    return row;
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
