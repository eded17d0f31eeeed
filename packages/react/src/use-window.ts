import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type GroupField,
  type GroupedRowOf,
  type GroupedWindowQuery,
  type IndexQueries,
  type OverlayOptions,
  type ScrollRequest,
  type StrictQuery,
  type TotalsQuery,
  type WindowCutter,
  type WindowQuery,
  type WindowResult,
  followRows,
  followWindow,
  isQuery,
  keepOpen,
  scrollWindow,
} from 'deltaset';
import type { DependencyList } from 'react';
import { type Observable, distinctUntilChanged, map } from 'rxjs';
import type { Plan } from './run.js';
import { type HookOptions, checkDeps, isIndex, streamOf, useStream } from './use-stream.js';
import { EMPTY_WINDOW, sameWindow, shapeOfRows, windowPlan } from './window-plan.js';

/**
 * Some of the items, and where they stand among all.
 * @example
 * const { items, offset, total }: ItemWindow<Flight> = useWindow(flights, { offset: 0, size: 20 });
 */
export type ItemWindow<T> = WindowResult<T>;

type Request<T> = ScrollRequest & { comparer?: Comparer<T> };
type Options<T> = HookOptions<ItemWindow<T>> & { readonly writes?: unknown };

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
  source: (Connectable<ChangeSet<T>> & { countBy?: never }) | WindowCutter<T>,
  request: Request<T>,
  deps?: DependencyList,
  options?: HookOptions<ItemWindow<NoInfer<T>>>,
): ItemWindow<T>;
/** The same for an index that is used as a plain collection, with no query. */
export function useWindow<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  request: Request<T> & { where?: never; orderBy?: never; by?: never },
  deps?: DependencyList,
  options?: HookOptions<ItemWindow<NoInfer<T>>>,
): ItemWindow<T>;
/** A window of a local or a remote index. The query may be new in each render: an equal one does nothing. */
export function useWindow<T, K, Values, const Condition = unknown, const Order = unknown>(
  index: IndexQueries<T, K, Values>,
  query: WindowQuery<NoInfer<Values>> & StrictQuery<NoInfer<Values>, Condition, Order> & { by?: undefined },
  options?: OverlayOptions<NoInfer<T>, K> & HookOptions<ItemWindow<NoInfer<T>>>,
): ItemWindow<T>;
/** The same with `by`, which gives grouped rows. */
export function useWindow<
  T,
  K,
  Values,
  const By extends readonly GroupField<Values>[],
  const Totals extends TotalsQuery<Values> | undefined = undefined,
  const Condition = unknown,
  const Order = unknown,
>(
  index: IndexQueries<T, K, Values>,
  query: GroupedWindowQuery<NoInfer<Values>, By, Totals> & StrictQuery<NoInfer<Values>, Condition, Order>,
  options?: OverlayOptions<NoInfer<T>, K> & HookOptions<ItemWindow<NoInfer<GroupedRowOf<T, Values, Totals>>>>,
): ItemWindow<GroupedRowOf<T, Values, Totals>>;
export function useWindow<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  request: object,
  third?: DependencyList | Options<T>,
  fourth?: Options<T>,
): ItemWindow<T> {
  const hasDeps = Array.isArray(third);
  const takesQuery = isQuery(request) || !(hasDeps || 'comparer' in request);
  if (isIndex(source) && takesQuery) {
    const options = (hasDeps ? fourth : (third as Options<T>)) ?? fourth ?? {};
    const { writes } = options;
    const plan = windowPlan<T>('useWindow', source, request, (queries) =>
      followRows('useWindow', source, queries, writes),
    );
    return useStream(plan, [source, writes, shapeOfRows(request)], options);
  }
  const deps = checkDeps('useWindow', (third as DependencyList | undefined) ?? [source]);
  return useStream(planOfStream(source, request as Request<T>), deps, fourth);
}

function planOfStream<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  { offset, size, anchor, comparer }: Request<T>,
): Plan<ItemWindow<T>, Request<T>> {
  if (typeof source === 'function' && comparer)
    throw new TypeError('useWindow: a window that is cut elsewhere is sorted there; leave the comparer out');
  const open = (inputs: Observable<Request<T>>): Observable<ItemWindow<T>> => {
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
  const input = { offset, size, anchor, comparer };
  return { hook: 'useWindow', source, open, input, fallback: EMPTY_WINDOW, equals: sameWindow };
}
