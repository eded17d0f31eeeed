import { type ChangeSet, type Connectable, toCollection } from 'deltaset';
import type { DependencyList } from 'react';
import { NO_ITEMS, sameItems, streamOf, useStream } from './use-stream.js';

/**
 * A stream or a live collection as an array. Unchanged items keep their identity, so with memoised rows one
 * edit renders one row. An error is thrown to the nearest error boundary.
 *
 * Cost: O(n) a changeset; for a large collection use `useWindow`.
 * @param deps For a stream that is built during render: what it depends on. By default the source itself.
 * @example
 * const late = useItems(flights.connect().pipe(filter((f) => f.delay > minutes)), [minutes]);
 */
export function useItems<T>(
  source: Connectable<ChangeSet<T>>,
  deps: DependencyList = [source],
): readonly T[] {
  return useStream<readonly T[]>(
    () => streamOf('useItems', source).pipe(toCollection()),
    deps,
    NO_ITEMS,
    sameItems,
  );
}
