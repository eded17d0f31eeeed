import type { Observable } from 'rxjs';
import type { CacheChangeSet } from '../changes/change-set.js';
import type { ObservableCache } from './live-collection.js';
import { CacheStore } from './stores.js';
import { View } from './view.js';
import { watchKey } from './watch-key.js';

class CacheView<T, K> extends View<T, CacheChangeSet<T, K>> implements ObservableCache<T, K> {
  declare protected readonly content: CacheStore<T, K>;

  get(key: K): T | undefined {
    return this.content.get(key);
  }

  has(key: K): boolean {
    return this.content.has(key);
  }

  keys(): K[] {
    return this.content.map((_, key) => key);
  }

  watch(key: K): Observable<T | undefined> {
    return watchKey(this, key);
  }
}

/**
 * Keeps a cache stream's content readable until it is disposed. If the stream fails, its error reaches those
 * who `connect()`, and stands in `error`.
 *
 * Cost: O(1) a change.
 * @example
 * const late = asObservableCache(flights.connect().pipe(filter((flight) => flight.delay > 60)));
 * console.log(late.has(17));
 */
export function asObservableCache<T, K>(
  stream: Observable<CacheChangeSet<T, K>>,
): ObservableCache<T, K> & { readonly error: unknown } {
  return new CacheView('asObservableCache', stream, new CacheStore<T, K>());
}
