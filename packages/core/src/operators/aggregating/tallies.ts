import type { CacheChange } from '../../changes/change-set.js';
import { SteadyMap } from '../../structures/steady-map.js';

/**
 * How many items have a key. When that changes, a new one replaces it.
 * @example
 * const label = ({ key, count }: KeyCount<string>) => `${key} (${count})`;
 */
export interface KeyCount<K> {
  readonly key: K;
  readonly count: number;
}

export class Tally {
  count = 0;
  shown: KeyCount<unknown> | undefined = undefined;
  /** Whether it is listed among those that may have changed. */
  isTouched = false;

  /** @param name Its key in the cache. */
  constructor(
    readonly name: unknown,
    public key: unknown,
  ) {}
}

/** Counts by key, as a cache of those that are above 0. */
export class Tallies {
  private readonly byName = new SteadyMap<unknown, Tally>();
  private touched: Tally[] = [];

  /** The tally of a key, which is made if need be. Add to it before the next `take`. */
  of(name: unknown, key = name): Tally {
    let tally = this.byName.get(name);
    if (!tally) this.byName.set(name, (tally = new Tally(name, key)));
    else if (tally.count === 0) tally.key = key;
    return tally;
  }

  add(tally: Tally, step: number): void {
    tally.count += step;
    if (!tally.isTouched) this.touched.push(tally);
    tally.isTouched = true;
  }

  reset(): void {
    this.byName.forEach((tally) => this.add(tally, -tally.count));
  }

  /** The changes since the last call. */
  take(): CacheChange<KeyCount<unknown>, unknown>[] {
    const changes: CacheChange<KeyCount<unknown>, unknown>[] = [];
    for (const tally of this.touched) {
      const { name: key, count, shown: previous } = tally;
      tally.isTouched = false;
      if (count === 0) this.byName.delete(key);
      if (previous ? count === previous.count && typeof previous.key === typeof tally.key : count === 0)
        continue;
      const item = (tally.shown = { key: tally.key, count });
      if (!previous) changes.push({ reason: 'add', key, item });
      else
        changes.push(
          count === 0
            ? { reason: 'remove', key, item: previous }
            : { reason: 'replace', key, item, previous },
        );
    }
    this.touched = [];
    return changes;
  }
}
