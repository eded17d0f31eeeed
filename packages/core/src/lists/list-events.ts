import {
  type Observable,
  type Observer,
  type Subscribable,
  type Subscription,
  concatMap,
  filter,
  map,
} from 'rxjs';
import { describe } from '../changes/arguments.js';
import { growthOf } from '../changes/change-set.js';
import { BatchingList } from './batching-list.js';
import { type CollectionChange, toCollectionChange } from './collection-change.js';

/** The observable half of a ReactiveList. Only `currentItems` and `countChanged` replay a value. */
export class ListEvents<T> {
  /** Lets RxJS `from` follow `currentItems`. As the list is iterable too, `from` infers `T | readonly T[]`. */
  declare [Symbol.observable]: () => Subscribable<readonly T[]>;
  /** @internal */
  readonly source: BatchingList<T>;

  /** @internal */
  constructor(items: Iterable<T>) {
    this.source = new BatchingList(items);
    // RxJS looks under the symbol where something has defined it, and under this name otherwise.
    Object.defineProperty(this, Symbol.observable ?? '@@observable', { value: () => this.currentItems });
  }

  /** A batch that changes more than this share of a list of over 10 items is a reset. By default 0.3. */
  get resetChangeThreshold(): number {
    return this.source.resetChangeThreshold;
  }

  set resetChangeThreshold(share: number) {
    if (typeof share !== 'number' || !(share >= 0)) {
      throw new RangeError(`resetChangeThreshold must be a number of 0 or more, got ${describe(share)}`);
    }
    this.source.resetChangeThreshold = share;
  }

  /** The items that each batch adds. */
  get added(): Observable<readonly T[]> {
    return this.itemsOfBatches('added');
  }

  /** The items that each batch removes. */
  get removed(): Observable<readonly T[]> {
    return this.itemsOfBatches('removed');
  }

  /** The items that each batch adds, removes, or puts in another's place. */
  get changed(): Observable<readonly T[]> {
    return this.itemsOfBatches('changed');
  }

  /** The items that each batch moves. */
  get moved(): Observable<readonly T[]> {
    return this.itemsOfBatches('moved');
  }

  /** The items that the last batch added. */
  get itemsAdded(): readonly T[] {
    return this.source.last.items('added');
  }

  /** The items that the last batch removed. */
  get itemsRemoved(): readonly T[] {
    return this.source.last.items('removed');
  }

  /** The items that the last batch changed; if it cleared the list, the cleared items. */
  get itemsChanged(): readonly T[] {
    return this.source.last.changedOrCleared;
  }

  /** A snapshot now and after every change. O(n) a batch while subscribed. */
  get currentItems(): Observable<readonly T[]> {
    return this.source.changesFromNow().pipe(map(() => this.publishedItems()));
  }

  /** The items that a batch adds, while the list still shows the old state. */
  get beforeAdded(): Observable<readonly T[]> {
    return this.source.beforeAdded;
  }

  /** The items that a batch removes, while the list still shows the old state. */
  get beforeRemoved(): Observable<readonly T[]> {
    return this.source.beforeRemoved;
  }

  /** The items that a batch moves, while the list still shows the old state. */
  get beforeMoved(): Observable<readonly T[]> {
    return this.source.beforeMoved;
  }

  /** The items that a batch replaces, each with its successor, while the list still shows the old state. */
  get beforeReplaced(): Observable<readonly { item: T; previous: T }[]> {
    return this.source.beforeReplaced;
  }

  /** The old count, when a batch is about to change it. */
  get countChanging(): Observable<number> {
    return this.source.countChanging;
  }

  /** The current count, then each different one. */
  get countChanged(): Observable<number> {
    return this.source.countChanged;
  }

  /** One event for each change, or one `reset` for a whole batch. */
  get collectionChanged(): Observable<CollectionChange<T>> {
    return this.source.batches.pipe(
      concatMap(({ isReset, changes }): CollectionChange<T>[] =>
        isReset
          ? [{ action: 'reset', index: 0, items: this.publishedItems() }]
          : changes.map(toCollectionChange),
      ),
    );
  }

  /** `count` when a batch changes it, then `items` for every batch. */
  get propertyChanged(): Observable<{ name: 'count' | 'items' }> {
    return this.source.batches.pipe(
      filter(({ changes }) => changes.length > 0),
      concatMap(({ changes }) =>
        growthOf(changes) === 0 ? (['items'] as const) : (['count', 'items'] as const),
      ),
      map((name) => ({ name })),
    );
  }

  /** Fires whenever `collectionChanged` tells of a reset. */
  get shouldReset(): Observable<void> {
    return this.source.batches.pipe(
      filter(({ isReset }) => isReset),
      map(() => undefined),
    );
  }

  /** Subscribes to `currentItems`. This also makes the list a Svelte store. */
  subscribe(observer?: Partial<Observer<readonly T[]>> | ((items: readonly T[]) => void)): Subscription {
    return this.currentItems.subscribe(observer);
  }

  /** An earlier subscriber may have edited the list again; that belongs to the next batch. */
  private publishedItems(): readonly T[] {
    return this.source.asPublished(() => this.source.items);
  }

  private itemsOfBatches(which: 'added' | 'removed' | 'changed' | 'moved'): Observable<readonly T[]> {
    return this.source.batches.pipe(
      map((batch) => batch.items(which)),
      filter((items) => items.length > 0),
    );
  }
}
