import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type VirtualRequest,
  type WindowCutter,
  keepOpen,
  toWindow,
  virtualize,
} from 'deltaset';
import type { DependencyList } from 'react';
import { type Observable, distinctUntilChanged, map } from 'rxjs';
import { sameItems } from './run.js';
import { type HookOptions, NO_ITEMS, checkDeps, streamOf, useStream } from './use-stream.js';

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
 * @param source Or a function from the requests to a window that is cut elsewhere, such as a remote view.
 * @param deps As for `useItems`.
 * @example
 * const { items, total } = useWindow(flights, { offset: page * 20, size: 20, comparer: byDelay });
 */
export function useWindow<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  { offset, size, comparer }: VirtualRequest & { comparer?: Comparer<T> },
  deps: DependencyList = [source],
  options?: HookOptions<ItemWindow<NoInfer<T>>>,
): ItemWindow<T> {
  if (typeof source === 'function' && comparer)
    throw new TypeError('useWindow: a window that is cut elsewhere is sorted there; leave the comparer out');
  const steering = { offset, size, comparer };
  const open = (steerings: Observable<typeof steering>): Observable<ItemWindow<T>> => {
    const requests = steerings.pipe(map(({ offset, size }) => ({ offset, size })));
    const comparers = steerings.pipe(
      map(({ comparer }) => comparer ?? sourceOrder),
      distinctUntilChanged<Comparer<T>>(),
    );
    const rows =
      typeof source === 'function'
        ? source(requests)
        : streamOf('useWindow', source).pipe(keepOpen(), virtualize(requests, comparers));
    return rows.pipe(
      toWindow(),
      map(({ items, offset, total }) => ({ items, offset, total })),
    );
  };
  return useStream<ItemWindow<T>, typeof steering>(
    { hook: 'useWindow', source, open, steering, fallback: EMPTY_WINDOW, equals: sameWindow },
    checkDeps('useWindow', deps),
    options,
  );
}

function sameWindow(a: ItemWindow<unknown>, b: ItemWindow<unknown>): boolean {
  return a.offset === b.offset && a.total === b.total && sameItems(a.items, b.items);
}
