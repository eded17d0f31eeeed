import { checkKey } from '../../changes/arguments.js';
import { isSame } from '../../changes/change-set.js';

/** Those who refer to one key. */
export interface Referral<R> {
  readonly key: unknown;
  readonly referrers: Set<R>;
}

/** Who refers to which foreign key. Null and undefined refer to nothing. */
export class Referrers<R> {
  private readonly byKey = new Map<unknown, Referral<R>>();

  constructor(private readonly name: string) {}

  of(key: unknown): ReadonlySet<R> | undefined {
    return this.byKey.get(key)?.referrers;
  }

  /** Moves a referrer from the referral that it was last given to that of `key`, and returns this one. */
  point(referrer: R, from: Referral<R> | undefined, key: unknown): Referral<R> | undefined {
    if (from && isSame(from.key, key)) return from;
    if (from?.referrers.delete(referrer) && from.referrers.size === 0) this.byKey.delete(from.key);
    if (key === null || key === undefined) return undefined;
    let to = this.byKey.get(checkKey(this.name, key));
    if (!to) this.byKey.set(key, (to = { key, referrers: new Set() }));
    to.referrers.add(referrer);
    return to;
  }
}
