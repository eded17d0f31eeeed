import type { Injector, Signal } from '@angular/core';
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
import type { Observable } from 'rxjs';
import { type LiveInput, controlOf, toControl } from './to-control.js';
import { type SignalOptions, follow, injectorFor, streamOf } from './value-signal.js';

/**
 * Some of the items, and where they stand among all.
 * @example
 * const { items, offset, total }: ItemWindow<Flight> = this.page();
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

/**
 * The options of `windowSignal` and `viewportDataSource`.
 * @example
 * windowSignal(flights, this.request, { comparer: this.order });
 */
export interface WindowOptions<T> extends SignalOptions {
  /** The order, or a signal or an Observable of it; by default a list's own, or a cache's order of arrival. */
  readonly comparer?: LiveInput<Comparer<T>>;
}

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
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  request: ScrollRequest | (() => ScrollRequest) | Observable<ScrollRequest>,
  options?: WindowOptions<NoInfer<T>>,
): Signal<ItemWindow<T>> {
  const injector = injectorFor(windowSignal, options);
  const requests =
    typeof request === 'function' ? toControl(request, { injector }) : controlOf(request, injector);
  const windows = windowsOf('windowSignal', source, options?.comparer, injector)(requests);
  return follow(windows, { items: [], offset: 0, total: 0, isLoading: true }, injector);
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
