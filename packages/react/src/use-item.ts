import { type CacheChangeSet, type ObservableCache, watch } from 'deltaset';
import type { DependencyList } from 'react';
import type { Observable } from 'rxjs';
import { streamOf, useStream } from './use-stream.js';

/**
 * The item under one key of a cache; undefined while there is none. Other keys cause no render.
 *
 * Cost: O(1) for a SourceCache or a view. A stream is run for each call, so give many rows a view.
 * @param deps As for `useItems`.
 * @example
 * const flight = useItem(flights, id);
 */
export function useItem<T, K>(
  source: ObservableCache<T, K> | Observable<CacheChangeSet<T, K>>,
  key: NoInfer<K>,
  deps: DependencyList = [source],
): T | undefined {
  const create = (): Observable<T | undefined> =>
    source && 'watch' in source ? source.watch(key) : streamOf('useItem', source).pipe(watch(key));
  return useStream(create, [key, ...deps], undefined);
}
