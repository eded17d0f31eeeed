import type { QueryClient } from '@tanstack/query-core';
import type { LoadRequest, LoadResult } from 'deltaset/store';
import { type Order, fetchJson } from './store-over-fetch.js';

/** A table's `load` that goes through TanStack Query, with its retries, its pause while offline and its devtools. */
export const loadThrough =
  (client: QueryClient, api: string) =>
  ({ cursor = 0, signal }: LoadRequest<number>): Promise<LoadResult<Order, number>> => {
    const queryKey = ['orders', cursor];
    // The store takes a page to have been read after it asked. So the page must not come from the cache, nor from a
    // request that was already under way for a load which has been replaced.
    const cancel = (): void => void client.cancelQueries({ queryKey });
    signal.addEventListener('abort', cancel);
    return client
      .fetchQuery({
        queryKey,
        queryFn: (query) =>
          fetchJson<LoadResult<Order, number>>(`${api}/orders?after=${cursor}`, { signal: query.signal }),
        staleTime: 0,
        gcTime: 0,
      })
      .finally(() => signal.removeEventListener('abort', cancel));
  };
