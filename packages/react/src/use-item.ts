import { type CacheChangeSet, type ObservableCache, watch } from 'deltaset';
import type { DependencyList } from 'react';
import { type Observable, of } from 'rxjs';
import { type HookOptions, checkDeps, streamOf, useStream } from './use-stream.js';

/**
 * The item under one key of a cache; undefined while there is none, or while the key is undefined or null. Other keys cause no render.
 *
 * Cost: O(1) for a SourceCache or a view. A stream is run for each call, so give many rows a view.
 * @param deps As for `useItems`.
 * @example
 * const flight = useItem(flights, id);
 */
export function useItem<T, K>(
  source: ObservableCache<T, K> | Observable<CacheChangeSet<T, K>>,
  key: NoInfer<K> | null | undefined,
  deps: DependencyList = [source],
  options?: HookOptions<NoInfer<T> | undefined>,
): T | undefined {
  const open = (): Observable<T | undefined> =>
    key === undefined || key === null
      ? of(undefined)
      : source && 'watch' in source
        ? source.watch(key)
        : streamOf('useItem', source).pipe(watch(key));
  return useStream(
    { hook: 'useItem', source, open, input: undefined, fallback: undefined, equals: Object.is },
    [key, ...checkDeps('useItem', deps)],
    options,
  );
}
