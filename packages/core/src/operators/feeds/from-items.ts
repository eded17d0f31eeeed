import { type Observable, type ObservableInput, from, map } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ListChangeSet } from '../../changes/change-set.js';
import { type FeedOptions, feed } from './feed.js';

/**
 * Gathers the items of an Observable or an async iterable into a cache, one changeset each.
 * An item replaces the one with its key.
 *
 * Cost: O(1) an item; O(log n) with expiry or a size limit.
 * @example
 * fromItems(socket$, { keyOf: (quote) => quote.symbol, expireAfter: 60_000 });
 */
export function fromItems<T, K>(
  items: ObservableInput<T>,
  options: FeedOptions<T> & { keyOf: (item: T) => K },
): Observable<CacheChangeSet<T, K>>;
/**
 * Gathers the items of an Observable or an async iterable into a list, one changeset each.
 *
 * Cost: O(log n) an item.
 * @example
 * fromItems(logLines$, { limitSizeTo: 1000 });
 */
export function fromItems<T>(
  items: ObservableInput<T>,
  options?: FeedOptions<T>,
): Observable<ListChangeSet<T>>;
export function fromItems<T>(items: ObservableInput<T>, options: FeedOptions<T> = {}): Observable<ChangeSet> {
  return feed('fromItems', from(items).pipe(map((item) => [item])), options);
}
