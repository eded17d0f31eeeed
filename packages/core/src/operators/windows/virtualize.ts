import type { Observable, OperatorFunction } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { type Live, checked } from '../live.js';
import type { Comparer } from '../sorting/comparers.js';
import { emitWithWindow, windowed } from './windowed.js';

/**
 * Where a window starts, and how many items it may hold.
 * @example
 * const request = new BehaviorSubject<VirtualRequest>({ offset: 0, size: 40 });
 */
export interface VirtualRequest {
  offset: number;
  size: number;
}

/**
 * A changeset of `virtualize`. It has no changes when only its window differs.
 * @example
 * window$.subscribe(({ window }: VirtualChangeSet<Flight>) => console.log(window.total));
 */
export interface VirtualChangeSet<T> extends ListChangeSet<T> {
  /** `offset` and `size` are the requested ones, even where they reach past the end. */
  window: { offset: number; size: number; total: number };
}

/**
 * A window on the items, by the comparer or else in a list's own order.
 *
 * Cost: O(log n) a change, amortised, and for each item that enters or leaves. Only the items near the window
 * are kept sorted, so loading, a new comparer and a far jump are O(n).
 * @example
 * flights.connect().pipe(virtualize(scroll$, comparer$));
 */
export function virtualize<S extends ChangeSet>(
  request: Live<VirtualRequest>,
  comparer: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<S, VirtualChangeSet<ItemOf<S>>>;
/** A window on a list. */
export function virtualize<T>(
  request: Live<VirtualRequest>,
): OperatorFunction<
  ListChangeSet<T> | 'A cache has no order, so virtualize needs a comparer',
  VirtualChangeSet<T>
>;
export function virtualize<S extends ChangeSet>(
  request: Live<VirtualRequest>,
  comparer?: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<never, VirtualChangeSet<ItemOf<S>>> {
  const requests = checked(request, (value) => {
    checkInteger('virtualize(request)', 'offset', value?.offset);
    checkInteger('virtualize(request)', 'size', value.size);
  });
  return windowed<S, VirtualRequest, VirtualChangeSet<ItemOf<S>>>(
    'virtualize',
    requests,
    comparer,
    locate,
    emitWithWindow,
  );
}

function locate(request: VirtualRequest | undefined, total: number): VirtualChangeSet<unknown>['window'] {
  return { offset: request?.offset ?? 0, size: request?.size ?? 0, total };
}

/**
 * Gives the window that a stream of requests asks for, from rows that are held elsewhere, such as in an index. The scroller and the
 * framework bindings take one in place of a source. Its changesets carry `window`, as those of `virtualize` do.
 * @example
 * const flights: WindowCutter<Flight> = (request$) => remote.view('flights', request$);
 */
export type WindowCutter<T> = (
  requests: Observable<VirtualRequest & { anchor?: number | 'end' }>,
) => Observable<ListChangeSet<T>>;
