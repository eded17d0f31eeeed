import type { OperatorFunction } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { RowFinder } from '../../changes/window-fields.js';
import { operator } from '../../rows/boundary/operator.js';
import { ScrollableInputRows } from '../../rows/window/scrollable-input-rows.js';
import { ScrollingWindow } from '../../rows/window/scrolling-window.js';
import { type Live, checked } from '../live.js';
import { type Comparer, liveComparer } from '../sorting/comparers.js';
import type { VirtualChangeSet, VirtualRequest } from './virtualize.js';

/**
 * A window, and what it holds on to when rows come or go before it.
 * @example
 * const request: ScrollRequest = { offset: 96, size: 30, anchor: 100 };
 */
export interface ScrollRequest extends VirtualRequest {
  /** The position among all rows of one that shows, which then keeps its place in the window; or the end of the rows. */
  anchor?: number | 'end';
}

/**
 * A changeset of `scrollWindow`.
 * @example
 * window$.subscribe(({ shift }: ScrollChangeSet<Mail>) => (viewport.scrollTop += shift * rowHeight));
 */
export interface ScrollChangeSet<T> extends VirtualChangeSet<T> {
  /** By how many rows the anchor's position has grown in this edit. `window.offset` has followed it. */
  shift: number;
  /** Finds rows outside the window. It is no data, so it does not survive `structuredClone`. */
  finder: RowFinder<T>;
}

/**
 * `virtualize` for a scroller over live data: the window stays with its anchor's row, and rows can be followed
 * outside it. If that row itself moves or leaves, a neighbour that does not stands in. A new comparer keeps the
 * offset. Without a comparer, a cache is in order of arrival.
 *
 * Cost: that of `virtualize`, plus O(size) an edit.
 * @example
 * mails.connect().pipe(scrollWindow(request$, newestFirst));
 */
export function scrollWindow<S extends ChangeSet>(
  request: Live<ScrollRequest>,
  comparer?: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<S, ScrollChangeSet<ItemOf<S>>> {
  const call = 'scrollWindow(request, comparer)';
  const comparers = comparer === undefined ? comparer : liveComparer(call, comparer);
  const requests = checked(request, (value) => {
    checkInteger(call, 'offset', value?.offset);
    checkInteger(call, 'size', value.size);
    if (value.anchor !== undefined && value.anchor !== 'end') checkInteger(call, 'anchor', value.anchor);
  });
  return operator<ItemOf<S>>('scrollWindow', (vertex) => {
    const requested = vertex.control(requests);
    const order = vertex.control(comparers);
    const rows = new ScrollableInputRows<ItemOf<S>>();
    const window = new ScrollingWindow(rows);
    vertex.trace?.ranksInWindow(rows, window.kept);
    return (delta) => {
      const isReordered = order.take();
      rows.delta = delta;
      rows.ranking.rows = delta.rows;
      rows.ranking.comparer = order.value;
      window.isStale ||= isReordered;
      if (requested.take()) window.setRequest(requested.value!);
      const changeSet = window.advance(delta, !isReordered && !delta.isBlank);
      if (changeSet) vertex.emit(changeSet);
    };
  });
}
