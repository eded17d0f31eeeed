import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type VirtualRequest,
  applyChanges,
  keepOpen,
  transaction,
  virtualize,
} from 'deltaset';
import { type DependencyList, useEffect, useLayoutEffect, useMemo } from 'react';
import { BehaviorSubject, type Observable, distinctUntilChanged, scan } from 'rxjs';
import { NO_ITEMS, sameItems, streamOf, useStream } from './use-stream.js';

/**
 * Some of the items, and where they stand among all.
 * @example
 * const { items, offset, total }: ItemWindow<Flight> = useWindow(flights, { offset: 0, size: 20 });
 */
export interface ItemWindow<T> {
  readonly items: readonly T[];
  /** The position of the first of `items`. */
  readonly offset: number;
  /** The number of all items. */
  readonly total: number;
}

const EMPTY_WINDOW: ItemWindow<never> = { items: NO_ITEMS, offset: 0, total: 0 };
const sourceOrder = (): number => 0;

/**
 * A window on a stream or a live collection, with the total. A new request or comparer steers the running
 * pipeline and does not rebuild it; the result follows before the browser paints.
 *
 * Cost: that of `virtualize`, plus O(size) a changeset. A comparer of a new identity sorts again.
 * @param deps As for `useItems`.
 * @example
 * const { items, total } = useWindow(flights, { offset: page * 20, size: 20, comparer: byDelay });
 */
export function useWindow<T>(
  source: Connectable<ChangeSet<T>>,
  { offset, size, comparer }: VirtualRequest & { comparer?: Comparer<T> },
  deps: DependencyList = [source],
): ItemWindow<T> {
  const [requests, comparers] = useMemo(
    () => [new BehaviorSubject({ offset, size }), new BehaviorSubject(comparer ?? sourceOrder)] as const,
    deps,
  );
  // There is no layout on a server, where React 18 warns of the attempt.
  const useBeforePaint = typeof document === 'undefined' ? useEffect : useLayoutEffect;
  useBeforePaint(() => {
    transaction(() => {
      requests.next({ offset, size });
      comparers.next(comparer ?? sourceOrder);
    });
  }, [requests, comparers, offset, size, comparer]);

  const create = (): Observable<ItemWindow<T>> =>
    streamOf('useWindow', source).pipe(
      keepOpen(),
      virtualize(requests, comparers.pipe(distinctUntilChanged<Comparer<T>>())),
      scan(
        ({ items }: ItemWindow<T>, changeSet) => ({
          items: changeSet.changes.length > 0 ? applyChanges(items, changeSet) : items,
          offset: changeSet.window.offset,
          total: changeSet.window.total,
        }),
        EMPTY_WINDOW,
      ),
    );
  return useStream(
    create,
    [requests],
    EMPTY_WINDOW,
    (a, b) => a.offset === b.offset && a.total === b.total && sameItems(a.items, b.items),
  );
}
