/// <reference lib="esnext.disposable" preserve="true" />
import type { Observable } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf, ListChangeSet } from '../changes/change-set.js';

/**
 * Anything that can be read now and followed from now on: a source, a view, a group.
 * @example
 * const size = (collection: LiveCollection<ChangeSet>) => collection.count;
 */
export interface LiveCollection<S extends ChangeSet> extends Iterable<ItemOf<S>> {
  /** A frozen snapshot: O(n) at the first read, and the same array until the next change. */
  readonly items: readonly ItemOf<S>[];
  /** The number of items. O(1). */
  readonly count: number;
  /** The current count, then each different one. */
  readonly countChanged: Observable<number>;
  /** The current content as an initial changeset, in O(n), then every change. */
  connect(): Observable<S>;
}

/**
 * The read-only half of a list.
 * @example
 * const board: ObservableList<Flight> = asObservableList(flights.connect().pipe(sort(byDelay)));
 */
export interface ObservableList<T> extends LiveCollection<ListChangeSet<T>>, Disposable {
  /** The item at an index, in O(log n). An index out of range is a `RangeError`. */
  at(index: number): T;
  /** The first index of an item, or -1. O(n). */
  indexOf(item: T): number;
  /** Whether the list holds an item. O(n). */
  includes(item: T): boolean;
  /** Whether `dispose` was called. */
  readonly isDisposed: boolean;
  /** Stops changing and completes the streams. The last content stays readable. */
  dispose(): void;
}

/**
 * The read-only half of a cache.
 * @example
 * const late: ObservableCache<Flight, number> = asObservableCache(flights.connect().pipe(filter(isLate)));
 */
export interface ObservableCache<T, K> extends LiveCollection<CacheChangeSet<T, K>>, Disposable {
  /** The item under a key, if any. O(1). */
  get(key: K): T | undefined;
  /** Whether a key is present. O(1). */
  has(key: K): boolean;
  /** The keys, in the order of `items`. O(n). */
  keys(): K[];
  /** The item under a key now and after each change to it; undefined while there is none. O(1) a change. */
  watch(key: K): Observable<T | undefined>;
  /** Whether `dispose` was called. */
  readonly isDisposed: boolean;
  /** Stops changing and completes the streams. The last content stays readable. */
  dispose(): void;
}
