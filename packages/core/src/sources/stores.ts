import { checkInteger, checkKey } from '../changes/arguments.js';
import {
  type CacheChange,
  type CacheChangeSet,
  type ChangeSet,
  type ListChange,
  type ListChangeSet,
  initialList,
  isSame,
} from '../changes/change-set.js';
import { ABSENT, type Absent, checkCacheChange, checkListChange, isAbsent } from '../changes/check-change.js';
import { applyToTree } from '../changes/mirror.js';
import { CountedTree } from '../structures/counted-tree.js';
import { KeyMap } from '../structures/key-map.js';
import type { Content } from './collection.js';

/** @internal The items of a source or a view. */
export interface Store<T, S extends ChangeSet> extends Content<T, S> {
  /** Throws unless the change fits. */
  check(name: string, change: S['changes'][number]): void;
  apply(change: S['changes'][number]): void;
  /** Says that about this many items are to come into a new store. */
  reserve?(count: number): void;
  /** Says that the changes so far will not be undone. */
  commit(): void;
}

export class ListStore<T> implements Store<T, ListChangeSet<T>> {
  readonly kind = 'list';
  readonly tree = new CountedTree<T>();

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

  toInitial(): ListChangeSet<T> {
    return initialList(this.toArray());
  }

  check(name: string, change: ListChange<T>): void {
    checkListChange(name, change, this.tree);
  }

  apply(change: ListChange<T>): void {
    applyToTree(this.tree, change);
  }

  commit(): void {}
}

/** A removed key keeps its place until `commit`, so that undoing restores the order too. */
export class CacheStore<T, K> implements Store<T, CacheChangeSet<T, K>> {
  readonly kind = 'cache';
  size = 0;
  private entries = new KeyMap<K, T | Absent>();
  private removedKeys: K[] = [];

  lookUp(key: K): T | Absent {
    const item = this.entries.get(key);
    return item !== undefined || this.entries.has(key) ? (item as T) : ABSENT;
  }

  get(key: K): T | undefined {
    const item = this.entries.get(checkKey('get(key)', key));
    return isAbsent(item) ? undefined : item;
  }

  has(key: K): boolean {
    return !isAbsent(this.lookUp(checkKey('has(key)', key)));
  }

  map<R>(project: (item: T, key: K) => R): R[] {
    const results = this.entries.map((item, key) => (isAbsent(item) ? item : project(item, key)));
    return (results.length === this.size ? results : results.filter((result) => !isAbsent(result))) as R[];
  }

  toArray(): T[] {
    return this.map((item) => item);
  }

  toInitial(): CacheChangeSet<T, K> {
    return { kind: 'cache', initial: true, changes: this.map((item, key) => ({ reason: 'add', key, item })) };
  }

  check(name: string, change: CacheChange<T, K>): void {
    checkCacheChange(name, change, this.lookUp(change.key));
  }

  apply({ reason, key, item }: CacheChange<T, K>): void {
    if (reason === 'remove') {
      this.entries.set(key, ABSENT);
      this.removedKeys.push(key);
      this.size--;
    } else if (reason !== 'refresh') {
      this.entries.set(key, item);
      if (reason === 'add') this.size++;
    }
  }

  reserve(count: number): void {
    this.entries.reserve(count);
  }

  /** Sets an item that no one needs to be told of. */
  load(key: K, item: T): void {
    this.entries.set(key, item);
    this.size = this.entries.size;
  }

  commit(): void {
    if (this.removedKeys.length === 0) return;
    if (this.size === 0) this.entries = new KeyMap();
    else for (const key of this.removedKeys) if (isAbsent(this.entries.get(key))) this.entries.delete(key);
    this.removedKeys = [];
  }
}
