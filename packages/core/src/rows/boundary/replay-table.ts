import { type ChangeSet, type Kind, type ListChange } from '../../changes/change-set.js';
import { type HeldItems, checkKind, checkListChange } from '../../changes/check-change.js';
import { hasWindowNews, windowFieldsOf } from '../../changes/window-fields.js';
import { RowTree } from '../../structures/row-tree.js';
import { MOVE, MOVED, REFRESH } from '../passed/delta.js';
import { Table } from '../kept/table.js';

/** The way in: changesets of either kind are checked, and their items numbered. */
export class ReplayTable<T> extends Table<T> implements HeldItems<T> {
  /**
   * @param name Starts the messages of errors. Without one, changes are known to fit.
   * @param tree An empty tree, for a list's order.
   */
  constructor(
    private readonly name?: string,
    readonly tree = new RowTree(),
  ) {
    super('list');
    this.rows.ownsSequence = true;
    this.rows.sequence = tree;
  }

  get size(): number {
    return this.tree.size;
  }

  at(index: number): T {
    return this.rows.item(this.tree.at(index));
  }

  slice(start: number, end: number): T[] {
    return this.rows.itemsOf(this.tree.slice(start, end));
  }

  /** Call it once an edit. */
  apply(changeSet: ChangeSet<T>): void {
    // A table that holds nothing can still change its kind.
    if (this.rows.size === 0) this.become(changeSet.kind);
    else checkKind(this.name!, changeSet, this.rows.kind);
    if (changeSet.kind === 'list') {
      for (const change of changeSet.changes) this.applyToList(change);
    } else {
      if (changeSet.changes.length > 1) this.expect(changeSet.changes.length);
      for (const change of changeSet.changes) this.applyToCache(this.name!, change);
    }
    this.keepWindow(windowFieldsOf(changeSet), hasWindowNews(this.rows.window, changeSet));
    this.delta.changeSet = changeSet;
  }

  protected become(kind: Kind): void {
    this.rows.kind = kind;
    this.rows.ownsSequence = kind === 'list';
    this.rows.sequence = kind === 'list' ? this.tree : undefined;
  }

  private applyToList(change: ListChange<T>): void {
    const { tree } = this;
    const { index } = change;
    if (this.name) checkListChange(this.name, change, this);
    switch (change.reason) {
      case 'add':
        return tree.insert(index, this.insert(undefined, change.item));
      case 'addRange':
        if (tree.size === 0) this.expect(change.items.length);
        return tree.insertAll(
          index,
          Array.from(change.items, (item) => this.insert(undefined, item)),
        );
      case 'remove':
        return this.removeRun(index, 1);
      case 'removeRange':
      case 'clear':
        this.delta.cleared ||= change.reason === 'clear';
        return this.removeRun(index, change.items.length);
      case 'move':
        return this.move(change.previousIndex, index);
      case 'replace':
        return this.set(tree.at(index), change.item);
      case 'refresh':
        return this.touch(tree.at(index), REFRESH);
    }
  }

  protected removeRun(index: number, count: number): void {
    if (count === 0) return;
    const rows = this.tree.slice(index, index + count);
    this.tree.removeRange(index, count);
    for (const row of rows) this.remove(row);
  }

  protected move(from: number, to: number): void {
    const row = this.tree.removeAt(from);
    this.tree.insert(to, row);
    this.touch(row, MOVE | MOVED);
  }
}
