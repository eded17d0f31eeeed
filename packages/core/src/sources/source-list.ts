import { checkAnswer, checkFunction, checkInteger, describe, toItems } from '../changes/arguments.js';
import { type ListChange, type ListChangeSet } from '../changes/change-set.js';
import { isAbsent } from '../changes/check-change.js';
import { type DiffOptions, diffList } from '../changes/diff.js';
import { ListWriter } from '../changes/list-writer.js';
import { withHeldItems } from '../changes/mirror.js';
import { ListBacking } from './list-backing.js';
import type { ObservableList } from './live-collection.js';
import { withoutDrafts } from './drafts.js';
import { type Recipe, runRecipe } from './run-recipe.js';
import { Source } from './source.js';

/**
 * An editable list that says exactly what changed. It may hold duplicates, `undefined`, `null` and `NaN`.
 *
 * Cost: O(log n) an item by position; O(n) to find an item by value.
 * @example
 * const names = new SourceList(['Ada']);
 * names.connect().subscribe(({ changes }) => console.log(changes));
 * names.add('Grace');
 */
export class SourceList<T> extends Source<T, ListChangeSet<T>> implements ObservableList<T> {
  /** @internal */
  declare protected readonly content: ListBacking<T>;

  /** Starts with a copy of `items`. */
  constructor(items: Iterable<T> = []) {
    super(new ListBacking<T>());
    this.content.tree.load(this.accept('new SourceList(items)', items));
    this.content.asPublished = (read) => this.asPublished(read);
  }

  /** The item at an index. An index out of range is a `RangeError`. */
  at(index: number): T {
    return this.content.at('at(index)', index);
  }

  /** The first index of an item, or -1. O(n). */
  indexOf(item: T): number {
    return this.content.indexOf(item);
  }

  /** Whether the list holds an item. O(n). */
  includes(item: T): boolean {
    return this.indexOf(item) >= 0;
  }

  /** Appends an item. */
  add(item: T): void {
    this.begin();
    this.commit({ reason: 'add', index: this.count, item: withoutDrafts(item) });
  }

  /** Appends items. A string is one item. */
  addRange(items: Iterable<T>): void {
    const added = this.accept('addRange(items)', items);
    this.begin();
    if (added.length > 0) this.commit({ reason: 'addRange', index: this.count, items: added });
  }

  /** Inserts an item, so that it stands at `index`. */
  insert(index: number, item: T): void {
    this.begin();
    checkInteger('insert(index, item)', 'index', index, 0, this.count);
    this.commit({ reason: 'add', index, item: withoutDrafts(item) });
  }

  /** Inserts items, so that the first stands at `index`. A string is one item. */
  insertRange(index: number, items: Iterable<T>): void {
    const added = this.accept('insertRange(index, items)', items);
    this.begin();
    checkInteger('insertRange(index, items)', 'index', index, 0, this.count);
    if (added.length > 0) this.commit({ reason: 'addRange', index, items: added });
  }

  /** Removes an item's first occurrence, and says whether there was one. O(n). */
  remove(item: T): boolean {
    this.begin();
    const index = this.indexOf(item);
    if (index >= 0) this.removeAt(index);
    return index >= 0;
  }

  /** Removes one occurrence, the first, for each of the items. O(n) in all. */
  removeMany(items: Iterable<T>): void {
    const wanted = new Map<T, number>();
    for (const item of toItems('removeMany(items)', items)) wanted.set(item, (wanted.get(item) ?? 0) + 1);
    this.removeWhere((item) => {
      const left = wanted.get(item);
      if (left) wanted.set(item, left - 1);
      return Boolean(left);
    });
  }

  /** Removes the item at an index. */
  removeAt(index: number): void {
    this.begin();
    this.commit({ reason: 'remove', index, item: this.content.at('removeAt(index)', index) });
  }

  /** Removes `count` items, from `index` on. */
  removeRange(index: number, count: number): void {
    this.begin();
    checkInteger('removeRange(index, count)', 'index', index, 0, this.count);
    checkInteger('removeRange(index, count)', 'count', count, 0, this.count - index);
    if (count > 0)
      this.commit({ reason: 'removeRange', index, items: this.content.tree.slice(index, index + count) });
  }

  /** Removes the items that pass a test, and says how many. O(n). */
  removeWhere(predicate: (item: T) => boolean): number {
    checkFunction('removeWhere(predicate)', 'predicate', predicate);
    const { count } = this;
    let kept = 0;
    this.edit(() => {
      const writer = new ListWriter<T>();
      for (const item of this.items) {
        if (checkAnswer('removeWhere(predicate)', predicate(item))) writer.remove(kept, item);
        else kept++;
      }
      this.applyChanges({ kind: 'list', initial: false, changes: writer.take() });
    });
    return count - kept;
  }

  /** Removes everything. O(n). */
  clear(): void {
    this.begin();
    if (this.count > 0) this.commit({ reason: 'clear', index: 0, items: this.content.toArray() });
  }

  /** Replaces an item's first occurrence. If there is none, that is a `RangeError`. O(n). */
  replace(previous: T, item: T): void {
    this.begin();
    const index = this.indexOf(previous);
    if (index < 0) throw new RangeError(`The item to replace, ${describe(previous)}, is not in the list`);
    this.replaceAt(index, item);
  }

  /** Replaces the item at an index. */
  replaceAt(index: number, item: T): void {
    this.begin();
    this.commit({
      reason: 'replace',
      index,
      item: withoutDrafts(item),
      previous: this.content.at('replaceAt(index, item)', index),
    });
  }

  /** Replaces the item at an index by the result of an Immer recipe, unless that changes nothing. */
  updateAt(index: number, recipe: Recipe<T>): void {
    this.edit(() => {
      const previous = this.content.at('updateAt(index, recipe)', index);
      const item = runRecipe('updateAt(index, recipe)', previous, recipe);
      if (!isAbsent(item)) this.replaceAt(index, item);
    });
  }

  /** Moves an item, so that it ends up at index `to`. */
  move(from: number, to: number): void {
    this.begin();
    checkInteger('move(from, to)', 'from', from, 0, this.count - 1);
    checkInteger('move(from, to)', 'to', to, 0, this.count - 1);
    if (from !== to) this.commit({ reason: 'move', index: to, item: this.at(from), previousIndex: from });
  }

  /** Says that the item at an index was changed in place. */
  refreshAt(index: number): void {
    this.begin();
    this.commit({ reason: 'refresh', index, item: this.content.at('refreshAt(index)', index) });
  }

  /** Says that any item may have been changed in place. O(n). */
  refreshAll(): void {
    this.edit(() => this.items.forEach((item, index) => this.write({ reason: 'refresh', index, item })));
  }

  /** Makes the list equal to `items`, in order, by few changes. O(n log n). */
  editDiff(items: Iterable<T>, options?: DiffOptions<T>): void {
    const next = this.accept('editDiff(items)', items);
    this.edit(() => this.applyChanges(diffList(this.items, next, options)));
  }

  /** @internal */
  protected adopt(change: ListChange<T>): ListChange<T> {
    return withHeldItems(this.content.tree, withoutDrafts(change));
  }
}
