/// <reference lib="esnext.disposable" preserve="true" />
// The lists folder holds ReactiveList and Reactive2DList, thin facades over a SourceList. They keep no items of their
// own, so their events and their changesets cannot disagree.
import type { Observable } from 'rxjs';
import { checkInteger, checkOptions, toItems } from '../changes/arguments.js';
import type { ListChangeSet } from '../changes/change-set.js';
import type { DiffOptions } from '../changes/diff.js';
import { checkSynchronous } from '../propagation/transaction.js';
import type { ObservableList } from '../sources/live-collection.js';
import type { Recipe } from '../sources/run-recipe.js';
import type { Handle } from '../sources/handle.js';
import { PRINT, type Printing, printed } from '../sources/printed.js';
import { ListEvents } from './list-events.js';

/**
 * The options of a ReactiveList.
 * @example
 * new ReactiveList(rows, { resetChangeThreshold: Infinity }); // never a reset for size alone
 */
export interface ReactiveListOptions {
  /** A batch that changes more than this share of a list of over 10 items is a reset. By default 0.3. */
  resetChangeThreshold?: number;
}

/**
 * A list that tells what changed, in simple events as well as changesets: a facade over one SourceList.
 * A bad index, or an edit after `dispose`, throws and changes nothing.
 *
 * Cost: O(log n) an item by position, with every stream but `currentItems` subscribed; O(n) by value.
 * @example
 * const names = new ReactiveList(['Ada']);
 * names.added.subscribe((items) => console.log(items));
 * names.add('Grace');
 */
export class ReactiveList<T> extends ListEvents<T> implements ObservableList<T> {
  /** Starts with a copy of `items`. A string is one item. */
  constructor(items: Iterable<T> = [], options: ReactiveListOptions = {}) {
    super(toItems('new ReactiveList(items)', items));
    const { resetChangeThreshold } = checkOptions('new ReactiveList(items, options)', options, [
      'resetChangeThreshold',
    ]);
    if (resetChangeThreshold !== undefined) this.resetChangeThreshold = resetChangeThreshold;
  }

  /** The number of items. */
  get count(): number {
    return this.source.count;
  }

  /** A frozen snapshot: O(n) at the first read, and the same array until the next change. */
  get items(): readonly T[] {
    return this.source.items;
  }

  /** @internal */
  [PRINT](...printing: Printing): string {
    return printed(this, ...printing);
  }

  /** Whether `dispose` was called. */
  get isDisposed(): boolean {
    return this.source.isDisposed;
  }

  /** The current content as an initial changeset, then every change, exactly: never a reset. */
  connect(): Observable<ListChangeSet<T>> {
    return this.source.connect();
  }

  /** The item at an index. */
  at(index: number): T {
    return this.source.at(index);
  }

  /** The first index of an item, or -1. O(n). */
  indexOf(item: T): number {
    return this.source.indexOf(item);
  }

  /** Whether the list holds an item. O(n). */
  includes(item: T): boolean {
    return this.source.includes(item);
  }

  /** Writes the items into an array from `offset` on. A plain array grows as needed. O(n). */
  copyTo(array: { length: number; [index: number]: T }, offset = 0): void {
    const room = Array.isArray(array) ? array.length : array.length - this.count;
    if (room < 0)
      throw new RangeError(`copyTo(array, offset): ${this.count} items do not fit into ${array.length}`);
    checkInteger('copyTo(array, offset)', 'offset', offset, 0, room);
    this.items.forEach((item, i) => (array[offset + i] = item));
  }

  /** The items, for `JSON.stringify`. */
  toJSON(): readonly T[] {
    return this.items;
  }

  /** Iterates over `items`. */
  [Symbol.iterator](): Iterator<T> {
    return this.source[Symbol.iterator]();
  }

  /** Appends an item. */
  add(item: T): void {
    this.source.add(item);
  }

  /** Appends items. A string is one item. */
  addRange(items: Iterable<T>): void {
    this.source.addRange(items);
  }

  /** Inserts an item, so that it stands at `index`. */
  insert(index: number, item: T): void {
    this.source.insert(index, item);
  }

  /** Inserts items, so that the first stands at `index`. */
  insertRange(index: number, items: Iterable<T>): void {
    this.source.insertRange(index, items);
  }

  /** Removes an item's first occurrence, and says whether there was one. O(n). */
  remove(item: T): boolean {
    return this.source.remove(item);
  }

  /** Removes one occurrence, the first, for each of the items. O(n) in all. */
  removeMany(items: Iterable<T>): void {
    this.source.removeMany(items);
  }

  /** Removes the items that pass a test, and says how many. O(n). */
  removeWhere(predicate: (item: T) => boolean): number {
    return this.source.removeWhere(predicate);
  }

  /** Removes the item at an index. */
  removeAt(index: number): void {
    this.source.removeAt(index);
  }

  /** Removes `count` items, from `index` on. */
  removeRange(index: number, count: number): void {
    this.source.removeRange(index, count);
  }

  /** Moves an item, so that it ends up at index `to`. */
  move(from: number, to: number): void {
    this.source.move(from, to);
  }

  /** Removes everything, as a reset. */
  clear(): void {
    this.source.clear();
  }

  /** Clears the list and adds the items, in one batch that is a reset. */
  replaceAll(items: Iterable<T>): void {
    const next = toItems('replaceAll(items)', items);
    this.source.edit((source) => {
      if (source.count + next.length > 0) source.requestReset();
      source.clear();
      source.addRange(next);
    });
  }

  /** Replaces the item at an index. */
  set(index: number, item: T): void {
    this.source.replaceAt(index, item);
  }

  /** Replaces an item's first occurrence. If there is none, that is a `RangeError`. O(n). */
  update(item: T, newValue: T): void {
    this.source.replace(item, newValue);
  }

  /** Replaces the item at an index by the result of an Immer recipe, unless that changes nothing. */
  updateAt(index: number, recipe: Recipe<T>): void {
    this.source.updateAt(index, recipe);
  }

  /** Makes one batch of all that `action` does. If it throws, nothing has changed. */
  edit(action: (list: this) => void): void {
    checkSynchronous('edit(action)', action);
    this.source.edit(() => action(this));
  }

  /** Makes the list equal to `items`, in order, by few changes. O(n log n). */
  editDiff(items: Iterable<T>, options?: DiffOptions<T>): void {
    this.source.editDiff(items, options);
  }

  /** Applies a changeset as one batch. */
  applyChanges(changeSet: ListChangeSet<T>): void {
    this.source.applyChanges(changeSet);
  }

  /** Holds changes back until every handle is disposed; then they arrive as one batch. */
  suppressChangeNotifications(): Handle {
    return this.source.suppressChangeNotifications();
  }

  /** Tells `collectionChanged` and `shouldReset` of a reset. The items and `connect()` are not affected. */
  reset(): void {
    this.source.edit((source) => source.requestReset());
  }

  /** Completes the streams. The items stay readable; an edit throws. */
  dispose(): void {
    this.source.dispose();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
