import { checkInteger } from '../changes/arguments.js';
import { type ListChange, type ListChangeSet, initialList, isSame } from '../changes/change-set.js';
import { checkListChange } from '../changes/check-change.js';
import { applyToTree } from '../changes/mirror.js';
import { netByPosition } from '../changes/net-changes.js';
import type { Vertex } from '../propagation/vertex.js';
import { Delta } from '../rows/passed/delta.js';
import { ReplayTable } from '../rows/boundary/replay-table.js';
import { itemsUnder } from '../structures/counted-node.js';
import { CountedTree } from '../structures/counted-tree.js';
import type { News } from './content.js';
import type { Backing } from './backing.js';

/** The items of a list source or view. While operators read rows of it, it keeps one table for all of them. */
export class ListBacking<T> implements Backing<T> {
  readonly kind = 'list';
  readonly tree = new CountedTree<T>();
  /** Reads the tree as it was published. A source's may be ahead of that. */
  asPublished = (read: () => T[]): T[] => read();
  private table: ReplayTable<T> | undefined = undefined;
  private readers = 0;

  get size(): number {
    return this.tree.size;
  }

  at(call: string, index: number): T {
    checkInteger(call, 'index', index, 0, this.size - 1);
    return this.tree.at(index);
  }

  indexOf(item: T): number {
    return this.tree.findIndex((held) => isSame(held, item));
  }

  toArray(): T[] {
    return this.tree.slice();
  }

  published(): ListChangeSet<T> {
    return initialList(this.asPublished(() => this.toArray()));
  }

  start({ reads, receiver }: Vertex): News<T> {
    if (reads === 'changes') return this.published();
    if (!this.table) {
      (this.table = new ReplayTable()).apply(this.published());
      this.table.seal();
    }
    const { rows } = this.table;
    this.readers++;
    receiver.add(() => --this.readers === 0 && (this.table = undefined));
    return new Delta(rows, true);
  }

  check(name: string, change: ListChange<T>): void {
    checkListChange(name, change, this.tree);
  }

  apply(change: ListChange<T>): void {
    applyToTree(this.tree, change);
  }

  publish(changes: readonly ListChange<T>[]): News<T> | undefined {
    if (changes.length === 0) return undefined;
    const changeSet: ListChangeSet<T> = { kind: 'list', initial: false, changes };
    this.table?.apply(changeSet);
    return this.table ? this.table.publish() : changeSet;
  }

  commit(): void {}

  net(changes: readonly ListChange<T>[]): ListChange<T>[] {
    return netByPosition(changes, this.size);
  }

  renew(changes: readonly ListChange<T>[]): readonly ListChange<T>[] {
    return changes;
  }

  reload(): void {
    // A change that broke off may have left the counts wrong, so the items are read from the leaves.
    this.tree.load(itemsUnder(this.tree.root) as T[]);
    this.table = undefined;
  }
}
