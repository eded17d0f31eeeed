import { checkKey } from '../../changes/arguments.js';
import { isSame } from '../../changes/change-set.js';

/** Short enough to search, so that a referrer needs no hash and no index of its own. */
const RUN_LENGTH = 32;

/** A run of those who refer to one key. A key's runs are a chain, in order of arrival, and none is empty. */
export interface Referral<R> {
  readonly key: unknown;
  readonly referrers: R[];
  previous: Referral<R> | undefined;
  next: Referral<R> | undefined;
}

/** Who refers to which foreign key. Null and undefined refer to nothing. */
export class Referrers<R> {
  private readonly lastByKey = new Map<unknown, Referral<R>>();

  constructor(private readonly name: string) {}

  has(key: unknown): boolean {
    return this.lastByKey.has(key);
  }

  /** In order of arrival. */
  of(key: unknown): R[] {
    const runs: R[][] = [];
    for (let run = this.lastByKey.get(key); run; run = run.previous) runs.push(run.referrers);
    return runs.reverse().flat();
  }

  /** Moves a referrer from the referral that it was last given to one of `key`, and returns this one. */
  point(referrer: R, from: Referral<R> | undefined, key: unknown): Referral<R> | undefined {
    if (from && isSame(from.key, key)) return from;
    if (from) this.remove(referrer, from);
    return key === null || key === undefined ? undefined : this.add(referrer, checkKey(this.name, key));
  }

  private add(referrer: R, key: unknown): Referral<R> {
    const last = this.lastByKey.get(key);
    if (last && last.referrers.length < RUN_LENGTH) {
      last.referrers.push(referrer);
      return last;
    }
    const run = { key, referrers: [referrer], previous: last, next: undefined };
    if (last) last.next = run;
    this.lastByKey.set(key, run);
    return run;
  }

  private remove(referrer: R, { key, referrers, previous, next }: Referral<R>): void {
    referrers.splice(referrers.indexOf(referrer), 1);
    if (referrers.length > 0) return;
    if (previous) previous.next = next;
    if (next) next.previous = previous;
    else if (previous) this.lastByKey.set(key, previous);
    else this.lastByKey.delete(key);
  }
}
