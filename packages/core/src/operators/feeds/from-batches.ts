import { type Observable, type ObservableInput, from } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ListChangeSet } from '../../changes/change-set.js';
import { type FeedOptions, feed } from './feed.js';

/**
 * Gathers the batches of an Observable or an async iterable into a cache, one changeset each.
 * An item replaces the one with its key.
 *
 * Cost: O(1) an item; O(log n) with expiry or a size limit.
 * @example
 * fromBatches(pages(), { keyOf: (row) => row.id });
 */
export function fromBatches<T, K>(
  batches: ObservableInput<Iterable<T>>,
  options: FeedOptions<T> & { keyOf: (item: T) => K },
): Observable<CacheChangeSet<T, K>>;
/**
 * Gathers the batches of an Observable or an async iterable into a list, one changeset each.
 *
 * Cost: O(log n) an item.
 * @example
 * fromBatches(logLines$.pipe(bufferTime(100)), { limitSizeTo: 1000 });
 */
export function fromBatches<T>(
  batches: ObservableInput<Iterable<T>>,
  options?: FeedOptions<T>,
): Observable<ListChangeSet<T>>;
export function fromBatches<T>(
  batches: ObservableInput<Iterable<T>>,
  options: FeedOptions<T> = {},
): Observable<ChangeSet> {
  return feed('fromBatches', from(batches), options);
}
