import { type ChangeSet, type Connectable, toCollection } from 'deltaset';
import type { DependencyList } from 'react';
import type { Observable } from 'rxjs';
import { sameItems } from './run.js';
import { type HookOptions, NO_ITEMS, checkDeps, streamOf, useStream } from './use-stream.js';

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
  options?: HookOptions<readonly NoInfer<T>[]>,
): readonly T[] {
  const open = (): Observable<readonly T[]> => streamOf('useItems', source).pipe(toCollection());
  return useStream<readonly T[]>(
    { hook: 'useItems', source, open, input: undefined, fallback: NO_ITEMS, equals: sameItems },
    checkDeps('useItems', deps),
    options,
  );
}
