// The feeds make a stream of changesets from something that is none: items, batches or snapshots. Each subscription
// keeps rows of its own, and emits only their differences.
import {
  EMPTY,
  Observable,
  type SchedulerLike,
  concat,
  defer,
  merge,
  takeUntil,
  tap,
  throwError,
} from 'rxjs';
import { checkFunction, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import { asFeed } from '../../propagation/completing.js';
import { SourceCache } from '../../sources/source-cache.js';
import { SourceList } from '../../sources/source-list.js';
import { type Lifetime, type Retention, expiry, sizeLimit } from '../time/leases.js';
import { retainingIn } from '../time/retaining.js';

/**
 * How long a feed keeps its items. What goes is forgotten, so memory stays steady.
 * @example
 * fromItems(trades$, { expireAfter: 60_000, limitSizeTo: 1000 });
 */
export interface FeedOptions<T> {
  /** Each item's lifetime, as for the operator. */
  expireAfter?: Lifetime<T>;
  /** The most items to keep, as for the operator. */
  limitSizeTo?: number;
  /** The clock of `expireAfter`. */
  scheduler?: SchedulerLike;
}

/** Adds each batch to a source of the subscription's own. */
export function feed<T>(
  name: string,
  batches: Observable<Iterable<T>>,
  options: FeedOptions<T> & { keyOf?: (item: T) => unknown },
): Observable<ChangeSet> {
  const { keyOf, expireAfter, limitSizeTo, scheduler } = checkOptions(name, options, [
    'keyOf',
    'expireAfter',
    'limitSizeTo',
    'scheduler',
  ]);
  const retentions: Retention<T>[] = [];
  if (keyOf !== undefined) checkFunction(name, 'keyOf', keyOf);
  if (expireAfter !== undefined) retentions.push(expiry(name, expireAfter, scheduler));
  if (limitSizeTo !== undefined) retentions.push(sizeLimit(name, limitSizeTo));
  return new Observable((subscriber) => {
    const source = keyOf ? new SourceCache(keyOf) : new SourceList<T>();
    const add = (items: Iterable<T>): void =>
      'keyOf' in source ? source.addOrUpdateMany(items) : source.addRange(items);
    // An error goes by way of the source's completion, so that it follows the items that came before it.
    let ending: Observable<never> = EMPTY;
    const fail = (error: unknown): void => {
      ending = throwError(() => error);
      source.dispose();
    };
    // It completes once its input has, and no item is waiting to expire.
    let isDrained = false;
    const settle = (isPending: boolean): void => void (isDrained && !isPending && source.dispose());
    const drain = (): void => {
      isDrained = true;
      if (expireAfter === undefined) source.dispose();
      else source.emitter.send();
    };
    const evictions = merge(
      ...retentions.map((retention, i) =>
        retainingIn<ChangeSet<T>>(name, source, retention, i === 0 ? settle : undefined),
      ),
    );
    subscriber.add(evictions.subscribe({ error: fail }));
    concat(
      source.connect(),
      defer(() => ending),
    )
      .pipe(asFeed(name))
      .subscribe(subscriber);
    // Unlike a teardown, this also stops an input that emits synchronously and without end.
    const unsubscribed = new Observable<void>((stop) => void subscriber.add(() => stop.next()));
    batches.pipe(takeUntil(unsubscribed), tap(add)).subscribe({ error: fail, complete: drain });
  });
}
