import type { Injector, Signal } from '@angular/core';
import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type GroupField,
  type GroupedRowOf,
  type GroupedWindowQuery,
  INDEX,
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
  keepOpen,
  scrollWindow,
} from 'deltaset';
import type { Observable } from 'rxjs';
import { type LiveInput, type QueryInput, controlOf, queriesOf } from './to-control.js';
import { type SignalOptions, follow, injectorFor, streamOf } from './value-signal.js';

/**
 * Some of the items, and where they stand among all.
 * @example
 * const { items, offset, total }: ItemWindow<Flight> = this.page();
 */
export type ItemWindow<T> = WindowResult<T>;

export const LOADING: ItemWindow<never> = { items: [], offset: 0, total: 0, isLoading: true };

/**
 * The options of `windowSignal` and `viewportDataSource`.
 * @example
 * windowSignal(flights, this.request, { comparer: this.order });
 */
export interface WindowOptions<T> extends SignalOptions {
  /** The order, or a signal or an Observable of it; by default a list's own, or a cache's order of arrival. */
  readonly comparer?: LiveInput<Comparer<T>>;
}

// The overload with the most fields comes first, because TypeScript types a function's result by the first that it tries.
/**
 * Grouped rows of a local or a remote index, for a query with `by`.
 *
 * Cost: that of `groupedWindow`, plus O(size) a changeset.
 * @example
 * readonly rows = windowSignal(issues, () => ({ by: ['status'], where: this.where(), size: 40 }));
 */
export function windowSignal<
  T,
  K,
  Values,
  const By extends readonly GroupField<Values>[],
  const Totals extends TotalsQuery<Values> | undefined = undefined,
  const Condition = unknown,
  const Order = unknown,
>(
  index: IndexQueries<T, K, Values>,
  query: QueryInput<
    GroupedWindowQuery<NoInfer<Values>, By, Totals> & StrictQuery<NoInfer<Values>, Condition, Order>
  >,
  options?: OverlayOptions<NoInfer<T>, K> & SignalOptions,
): Signal<ItemWindow<GroupedRowOf<T, Values, Totals>>>;
/** A window of a local or a remote index. A query that equals the one before does nothing. */
export function windowSignal<T, K, Values, const Condition = unknown, const Order = unknown>(
  index: IndexQueries<T, K, Values>,
  query: QueryInput<
    WindowQuery<NoInfer<Values>> & StrictQuery<NoInfer<Values>, Condition, Order> & { by?: undefined }
  >,
  options?: OverlayOptions<NoInfer<T>, K> & SignalOptions,
): Signal<ItemWindow<T>>;
/**
 * A window on a stream or a live collection, with the total. A new request or comparer reaches the running pipeline.
 *
 * Cost: that of `virtualize`, plus O(size) a changeset.
 * @param source Or a function from the requests to a window that is cut elsewhere, such as a remote view.
 * @param request `{ offset, size, anchor }`; or a signal, a function of signals or an Observable of it. With an
 * `anchor`, the position of one of its rows, the window stays with that row as others come and go before it.
 * @example
 * readonly page = windowSignal(flights, () => ({ offset: 20 * this.index(), size: 20 }), { comparer: byDelay });
 */
export function windowSignal<T>(
  source: (Connectable<ChangeSet<T>> & { countBy?: never }) | WindowCutter<T>,
  request: QueryInput<ScrollRequest>,
  options?: WindowOptions<NoInfer<T>>,
): Signal<ItemWindow<T>>;
/** The same for an index that is used as a plain collection, with no query. */
export function windowSignal<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  request: QueryInput<ScrollRequest & { where?: never; orderBy?: never; by?: never }>,
  options?: WindowOptions<NoInfer<T>>,
): Signal<ItemWindow<T>>;
export function windowSignal<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  request: QueryInput<object>,
  options?: WindowOptions<T> & { writes?: unknown },
): Signal<ItemWindow<T>> {
  const injector = injectorFor(windowSignal, options);
  const requests = queriesOf(request, injector);
  const windows =
    INDEX in Object(source) && !options?.comparer
      ? followRows<T>('windowSignal', source, requests, options?.writes)
      : windowsOf('windowSignal', source, options?.comparer, injector)(requests as Observable<ScrollRequest>);
  return follow(windows, LOADING, injector);
}

export function windowsOf<T>(
  call: string,
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  comparer: LiveInput<Comparer<T>> | undefined,
  injector: Injector,
): (requests: Observable<ScrollRequest>) => Observable<ItemWindow<T>> {
  if (typeof source === 'function' && comparer)
    throw new TypeError(`${call}: a window that is cut elsewhere is sorted there; leave the comparer out`);
  const comparers = controlOf<Comparer<T>>(comparer ?? (() => 0), injector);
  const cut: WindowCutter<T> =
    typeof source === 'function'
      ? source
      : (requests) => streamOf(call, source).pipe(keepOpen(), scrollWindow(requests, comparers));
  return (requests) => followWindow(cut, requests);
}
