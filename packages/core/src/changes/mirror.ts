import { CountedTree } from '../structures/counted-tree.js';
import {
  type CacheChange,
  type ChangeSet,
  type Kind,
  type ListChange,
  initialCache,
  initialList,
} from './change-set.js';
import { checkCacheChange, checkKind, checkListChange, lookUp } from './check-change.js';
import { SteadyMap, valuesOf } from '../structures/steady-map.js';

/** Applies a change that is known to fit. */
export function applyToTree<T>(tree: CountedTree<T>, change: ListChange<T>): void {
  switch (change.reason) {
    case 'add':
      return tree.insert(change.index, change.item);
    case 'addRange':
      return tree.insertAll(change.index, change.items);
    case 'remove':
      return void tree.removeAt(change.index);
    case 'removeRange':
    case 'clear':
      return tree.removeRange(change.index, change.items.length);
    case 'replace':
      return tree.set(change.index, change.item);
    case 'move':
      return tree.insert(change.index, tree.removeAt(change.previousIndex));
  }
}

/** Applies a change that is known to fit. */
export function applyToMap<T, K>(entries: Map<K, T> | SteadyMap<K, T>, change: CacheChange<T, K>): void {
  if (change.reason === 'remove') entries.delete(change.key);
  else if (change.reason !== 'refresh') entries.set(change.key, change.item);
}

/** A change that is known to fit, naming the very items that the tree holds. */
export function withHeldItems<T>(tree: CountedTree<T>, change: ListChange<T>): ListChange<T> {
  switch (change.reason) {
    case 'add':
    case 'addRange':
      return change;
    case 'removeRange':
    case 'clear':
      return { ...change, items: tree.slice(change.index, change.index + change.items.length) };
    case 'replace':
      return { ...change, previous: tree.at(change.index) };
    default:
      return { ...change, item: tree.at(change.reason === 'move' ? change.previousIndex : change.index) };
  }
}

/** The content of a stream of either kind. It checks each change before applying it. A cache's is in no promised order. */
export class Mirror<T = unknown, K = unknown> {
  kind: Kind = 'list';
  private tree: CountedTree<T> | undefined = undefined;
  private map: SteadyMap<K, T> | undefined = undefined;

  constructor(readonly name: string) {}

  get list(): CountedTree<T> {
    return (this.tree ??= new CountedTree());
  }

  get entries(): SteadyMap<K, T> {
    return (this.map ??= new SteadyMap());
  }

  get size(): number {
    return (this.kind === 'list' ? this.tree : this.map)?.size ?? 0;
  }

  apply(changeSet: ChangeSet<T, K>): void {
    if (this.size === 0) this.kind = changeSet.kind;
    else checkKind(this.name, changeSet, this.kind);
    if (changeSet.kind === 'list') {
      for (const change of changeSet.changes) {
        checkListChange(this.name, change, this.list);
        applyToTree(this.list, change);
      }
    } else {
      for (const change of changeSet.changes) {
        checkCacheChange(this.name, change, lookUp(this.entries, change.key));
        applyToMap(this.entries, change);
      }
    }
  }

  /** Applies a changeset that was checked against copies of the items, and returns it naming the held ones. */
  adopt(changeSet: ChangeSet<T, K>): ChangeSet<T, K> {
    if (this.size === 0) this.kind = changeSet.kind;
    if (changeSet.kind === 'list') {
      const changes = changeSet.changes.map((change) => {
        const adopted = withHeldItems(this.list, change);
        applyToTree(this.list, adopted);
        return adopted;
      });
      return { ...changeSet, changes };
    }
    const changes = changeSet.changes.map((change) => {
      const held = this.entries.get(change.key) as T;
      applyToMap(this.entries, change);
      if (change.reason === 'add') return change;
      return change.reason === 'replace' ? { ...change, previous: held } : { ...change, item: held };
    });
    return { ...changeSet, changes };
  }

  toArray(): T[] {
    return this.kind === 'list' ? this.list.slice() : valuesOf(this.entries);
  }

  toInitial(): ChangeSet<T, K> {
    return this.kind === 'list' ? initialList(this.list.slice()) : initialCache(this.entries);
  }
}
