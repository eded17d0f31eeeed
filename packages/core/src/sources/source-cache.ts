import type { Observable } from 'rxjs';
import {
  checkAnswer,
  checkFunction,
  checkKey,
  checkedKeys,
  describe,
  toItems,
} from '../changes/arguments.js';
import { type CacheChange, type CacheChangeSet, isSame } from '../changes/change-set.js';
import { isAbsent } from '../changes/check-change.js';
import { CacheBacking } from './cache-backing.js';
import type { ObservableCache } from './live-collection.js';
import { withoutDrafts } from './drafts.js';
import { type Recipe, runRecipe } from './run-recipe.js';
import { Source } from './source.js';
import { watchKey } from './watch-key.js';

/**
 * An editable collection of items with unique keys, which says exactly what changed. Keys compare as `Map`
 * keys do; `undefined`, `null`, a Date or an array as a key is a `TypeError`.
 *
 * Cost: O(1) an item.
 * @example
 * const flights = new SourceCache((flight: Flight) => flight.id);
 * flights.addOrUpdate({ id: 17, delay: 0 });
 * flights.update(17, (flight) => { flight.delay = 95; });
 */
export class SourceCache<T, K = unknown>
  extends Source<T, CacheChangeSet<T, K>>
  implements ObservableCache<T, K>
{
  /** Gives an item's key. */
  readonly keyOf: (item: T) => K;
  /** @internal */
  declare protected readonly content: CacheBacking<T, K>;

  private readonly keyFor: (item: T) => K;

  /** Starts with `items`; of several with one key, the last counts. */
  constructor(keyOf: (item: T) => K, items: Iterable<T> = []) {
    checkFunction('new SourceCache(keyOf)', 'keyOf', keyOf);
    const initial = toItems('new SourceCache(keyOf, items)', items);
    const keys = checkedKeys('keyOf(item)', keyOf);
    const keyFor = (item: T): K => checkSourceKey('keyOf(item)', keys(item));
    super(new CacheBacking(withoutDrafts(initial), keyFor));
    this.keyFor = keyFor;
    this.keyOf = keyOf;
  }

  /** The item under a key, if any. */
  get(key: K): T | undefined {
    const item = this.content.lookUp(checkKey('get(key)', key));
    return isAbsent(item) ? undefined : item;
  }

  /** Whether a key is present. */
  has(key: K): boolean {
    return !isAbsent(this.content.lookUp(checkKey('has(key)', key)));
  }

  /** The keys, in the order of `items`. O(n). */
  keys(): K[] {
    return this.content.map((_, key) => key);
  }

  /** The item under a key now and after each change to it; undefined while there is none. */
  watch(key: K): Observable<T | undefined> {
    return watchKey(this, key);
  }

  /** Adds an item, or replaces the one with its key. The same object again is a `replace` too. */
  addOrUpdate(item: T): void {
    this.begin();
    item = withoutDrafts(item);
    this.put(this.keyFor(item), item);
    this.emitter.send();
  }

  /** `addOrUpdate` for each item, as one edit. */
  addOrUpdateMany(items: Iterable<T>): void {
    const added = this.accept('addOrUpdateMany(items)', items);
    this.begin();
    // Only a key can be refused, so there is never anything to take back.
    const keys = added.map((item) => this.keyFor(item));
    if (this.emitter.isDirect) this.content.expect(added.length);
    for (let i = 0; i < added.length; i++) this.put(keys[i], added[i]);
    this.emitter.send();
  }

  /**
   * Replaces an item by the result of an Immer recipe, unless that changes nothing. A missing key is a
   * `RangeError`, and a recipe that changes the key is an `Error`.
   */
  update(key: K, recipe: Recipe<T>): void {
    const call = 'update(key, recipe)';
    this.edit(() => {
      const previous = this.content.lookUp(checkSourceKey(call, key));
      if (isAbsent(previous)) throw new RangeError(`${call}: there is no item with key ${describe(key)}`);
      const item = runRecipe(call, previous, recipe);
      if (isAbsent(item)) return;
      if (!isSame(this.keyOf(item), key)) {
        throw new Error(
          `${call}: the recipe changed the key ${describe(key)}; remove the item and add a new one`,
        );
      }
      this.write(this.content.upsert(key, item));
    });
  }

  /** Removes the item under a key, and says whether there was one. */
  remove(key: K): boolean {
    return this.touch('remove', key);
  }

  /** `remove` for each key, as one edit. */
  removeMany(keys: Iterable<K>): void {
    const removed = toItems('removeMany(keys)', keys);
    this.edit(() => removed.forEach((key) => this.remove(key)));
  }

  /** Removes the items that pass a test, and says how many. O(n). */
  removeWhere(predicate: (item: T) => boolean): number {
    const call = 'removeWhere(predicate)';
    checkFunction(call, 'predicate', predicate);
    let removed = 0;
    this.edit(() => {
      for (const [key, item] of this.content.map((item, key) => [key, item] as const))
        if (checkAnswer(call, predicate(item)) && this.remove(key)) removed++;
    });
    return removed;
  }

  /** Removes everything. O(n). */
  clear(): void {
    this.removeWhere(() => true);
  }

  /** Says that the item under a key was changed in place. Returns whether there is one. */
  refresh(key: K): boolean {
    return this.touch('refresh', key);
  }

  /** Says that any item may have been changed in place. O(n). */
  refreshAll(): void {
    this.edit(() => this.keys().forEach((key) => this.refresh(key)));
  }

  /** Makes the cache hold just `items`. An item that `equals` the held one, by default itself, is left. O(n). */
  editDiff(items: Iterable<T>, equals: (previous: T, item: T) => boolean = isSame): void {
    checkFunction('editDiff(items, equals)', 'equals', equals);
    const next = new Map(this.accept('editDiff(items)', items).map((item) => [this.keyFor(item), item]));
    this.edit(() => {
      for (const key of this.keys()) if (!next.has(key)) this.remove(key);
      next.forEach((item, key) => {
        const change = this.content.upsert(key, item);
        if (change.reason !== 'replace' || !checkAnswer('equals', equals(change.previous, item)))
          this.write(change);
      });
    });
  }

  /** @internal */
  protected adopt({ reason, key, item }: CacheChange<T, K>): CacheChange<T, K> {
    if (reason === 'remove' || reason === 'refresh') return this.content.touch(reason, key)!;
    if (isSame(this.keyFor(item), key)) return this.content.upsert(key, withoutDrafts(item));
    throw new TypeError(
      `applyChanges: the key ${describe(key)} is not the one that keyOf gives for its item`,
    );
  }

  private put(key: K, item: T): void {
    if (!this.emitter.isDirect) return this.write(this.content.upsert(key, item));
    this.snapshot = undefined;
    this.emitter.bypassLog();
    this.content.put(key, item);
  }

  private touch(reason: 'remove' | 'refresh', key: K): boolean {
    this.begin();
    const call = reason === 'remove' ? 'remove(key)' : 'refresh(key)';
    const change = this.content.touch(reason, checkSourceKey(call, key));
    if (change) this.commit(change);
    return change !== undefined;
  }
}

function checkSourceKey<K>(call: string, key: K): K {
  if (key === undefined || key === null) throw new TypeError(`${call}: a key must not be ${key}`);
  return checkKey(call, key);
}
