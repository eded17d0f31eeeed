import type { CacheChange } from '../../changes/change-set.js';
import { SteadyMap } from '../../structures/steady-map.js';
import { type Scalar, hashOf } from '../../values/equality.js';
import { ValueMap } from '../../values/value-map.js';

/**
 * How many items have a key. When that changes, a new one replaces it.
 * @example
 * const label = ({ key, count }: KeyCount<string>) => `${key} (${count})`;
 */
export interface KeyCount<K> {
  readonly key: K;
  readonly count: number;
}

/** The running count of one value. */
export class Tally {
  count = 0;
  /** What subscribers hold under `cacheKey`. */
  shown: KeyCount<unknown> | undefined = undefined;
  /** Whether it is listed among the tallies that may have changed. */
  isTouched = false;

  constructor(
    public value: Scalar,
    readonly hash: unknown,
    public cacheKey: unknown,
  ) {}
}

/**
 * Counts by value, as a cache of the counts that are above 0. A primitive is its own key in that cache. A Date's key is
 * its time, unless that very number is counted too: then it is its time as a BigInt.
 */
export class Tallies {
  private readonly byValue = new ValueMap<Tally>();
  /** The tallies of objects whose key in the cache is a primitive, by that key. */
  private readonly standIns = new SteadyMap<unknown, Tally>();
  private touched: Tally[] = [];

  /** @param cacheKeyOf The key for a value that is no Date, given its hash. */
  constructor(private readonly cacheKeyOf: (value: Scalar, hash: unknown) => unknown) {}

  /** The tally of a value, which is made if need be. Add to it before the next `take`. */
  of(value: Scalar): Tally {
    const hash = hashOf(value);
    const tally = this.byValue.get(value, hash) ?? this.create(value, hash);
    if (tally.count === 0) tally.value = value;
    return tally;
  }

  add(tally: Tally, step: number): void {
    tally.count += step;
    if (!tally.isTouched) this.touched.push(tally);
    tally.isTouched = true;
  }

  reset(): void {
    this.byValue.forEach((tally) => this.add(tally, -tally.count));
  }

  /** The changes since the last call. */
  take(): CacheChange<KeyCount<unknown>, unknown>[] {
    const changes: CacheChange<KeyCount<unknown>, unknown>[] = [];
    for (const tally of this.touched) {
      const { cacheKey: key, value, count, shown: previous } = tally;
      tally.isTouched = false;
      if (count === 0) this.delete(tally);
      if (previous ? count === previous.count && typeof previous.key === typeof value : count === 0) continue;
      const item = (tally.shown = { key: value, count });
      if (!previous) changes.push({ reason: 'add', key, item });
      else if (count === 0) changes.push({ reason: 'remove', key, item: previous });
      else changes.push({ reason: 'replace', key, item, previous });
    }
    this.touched = [];
    return changes;
  }

  private create(value: Scalar, hash: unknown): Tally {
    const tally = new Tally(
      value,
      hash,
      value instanceof Date ? value.getTime() : this.cacheKeyOf(value, hash),
    );
    this.byValue.add(value, tally, hash);
    if (typeof value === 'object' && tally.cacheKey !== value) {
      this.claimFreeKey(tally);
    } else if (this.standIns.size > 0) {
      const holder = this.standIns.get(tally.cacheKey);
      if (holder) this.handOverKey(holder, tally);
    }
    return tally;
  }

  /** Gives an object's tally the first key that no other tally has. */
  private claimFreeKey(tally: Tally): void {
    const isTaken = (key: unknown): boolean =>
      this.standIns.has(key) || this.byValue.get(key as Scalar)?.cacheKey === key;
    for (let n = 1; isTaken(tally.cacheKey); n++)
      tally.cacheKey = n === 1 ? tally.hash : `${tally.hash} (${n})`;
    this.standIns.set(tally.cacheKey, tally);
  }

  /** A primitive takes its own key from the object that stood under it. */
  private handOverKey(holder: Tally, tally: Tally): void {
    this.standIns.delete(holder.cacheKey);
    tally.shown = holder.shown;
    holder.shown = undefined;
    this.claimFreeKey(holder);
    this.add(holder, 0);
  }

  private delete(tally: Tally): void {
    this.byValue.delete(tally.hash, tally);
    if (this.standIns.get(tally.cacheKey) === tally) this.standIns.delete(tally.cacheKey);
  }
}
