import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type ScrollRequest,
  type WindowCutter,
  followWindow,
  keepOpen,
  scrollWindow,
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
  /** True until the first rows have arrived, as from a server: an empty window does not yet mean that there are none. */
  readonly isLoading?: boolean;
  /** True while the rows answer an earlier request, or earlier arguments of a remote view. */
  readonly isOutdated?: boolean;
}

const EMPTY_WINDOW: ItemWindow<never> = { items: NO_ITEMS, offset: 0, total: 0, isLoading: true };
const sourceOrder = (): number => 0;

/**
 * A window on a stream or a live collection, with the total. A new request or comparer reaches the running
 * pipeline and does not rebuild it; the result follows before the browser paints. With an `anchor`, the position of
 * one of its rows, the window stays with that row as others come and go before it, and its `offset` follows.
 *
 * Cost: that of `virtualize`, plus O(size) a changeset. A comparer of a new identity sorts again.
 * @param source Or a function from the requests to a window that is cut elsewhere, such as a remote view.
 * @param deps As for `useItems`.
 * @example
 * const { items, total } = useWindow(flights, { offset: page * 20, size: 20, comparer: byDelay });
 */
export function useWindow<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  { offset, size, anchor, comparer }: ScrollRequest & { comparer?: Comparer<T> },
  deps: DependencyList = [source],
  options?: HookOptions<ItemWindow<NoInfer<T>>>,
): ItemWindow<T> {
  if (typeof source === 'function' && comparer)
    throw new TypeError('useWindow: a window that is cut elsewhere is sorted there; leave the comparer out');
  const input = { offset, size, anchor, comparer };
  const open = (inputs: Observable<typeof input>): Observable<ItemWindow<T>> => {
    const comparers = inputs.pipe(
      map(({ comparer }) => comparer ?? sourceOrder),
      distinctUntilChanged<Comparer<T>>(),
    );
    const cut: WindowCutter<T> =
      typeof source === 'function'
        ? source
        : (requests) => streamOf('useWindow', source).pipe(keepOpen(), scrollWindow(requests, comparers));
    return followWindow(cut, inputs);
  };
  return useStream<ItemWindow<T>, typeof input>(
    { hook: 'useWindow', source, open, input, fallback: EMPTY_WINDOW, equals: sameWindow },
    checkDeps('useWindow', deps),
    options,
  );
}

function sameWindow(a: ItemWindow<unknown>, b: ItemWindow<unknown>): boolean {
  const fields = ['offset', 'total', 'isLoading', 'isOutdated'] as const;
  return fields.every((field) => a[field] === b[field]) && sameItems(a.items, b.items);
}
