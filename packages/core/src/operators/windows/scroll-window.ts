import type { OperatorFunction } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, isNewWindow } from '../../changes/change-set.js';
import { ADD, type Delta, MOVED, REMOVE } from '../../rows/passed/delta.js';
import { RankedNeighbourhood } from '../../rows/kept/ranked-neighbourhood.js';
import { operator } from '../../rows/boundary/operator.js';
import type { RowId } from '../../structures/column.js';
import { type Live, checked } from '../live.js';
import { type Comparer, liveComparer } from '../sorting/comparers.js';
import { Finder, type RowFinder } from './row-finder.js';
import { type Witnesses, shiftOf } from './shift-of.js';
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
    const neighbourhood = new RankedNeighbourhood<ItemOf<S>>();
    const finder = new Finder(neighbourhood);
    let wanted: ScrollRequest = { offset: 0, size: 0 };
    let window = { offset: 0, size: 0, total: 0 };
    vertex.trace?.ranks(neighbourhood.ranking, (row) => neighbourhood.placeOf(row));
    return (delta) => {
      const total = delta.rows.size;
      const isReordered = order.take();
      if (isReordered) neighbourhood.orderBy(order.value);
      if (requested.take()) wanted = { ...requested.value! };
      const { anchor, size } = wanted;
      const holds = typeof anchor === 'number' && !isReordered && !delta.initial && !delta.isBlank;
      const shift = holds
        ? shiftOf(witnessesOf(neighbourhood, delta, window.offset), anchor - window.offset)
        : 0;
      wanted.offset = anchor === 'end' ? Math.max(0, total - size) : wanted.offset + shift;
      if (holds) wanted.anchor = anchor + shift;
      const before = window;
      window = { offset: Math.max(0, wanted.offset), size, total };
      const changes = neighbourhood.update(delta, window.offset, size);
      const isNews = finder.update(delta) || changes.length > 0 || shift !== 0 || isNewWindow(before, window);
      if (!isNews && !delta.initial) return;
      finder.forget();
      vertex.emit({
        kind: 'list',
        initial: delta.initial,
        changes: [...changes],
        window: { ...window },
        shift,
        finder,
      });
    };
  });
}

function witnessesOf<T>(neighbourhood: RankedNeighbourhood<T>, delta: Delta<T>, offset: number): Witnesses {
  const { showing, ranking } = neighbourhood;
  const mayHaveMoved = (row: RowId): boolean => {
    const i = delta.isDeferred ? -1 : delta.indexOf(row);
    if (i < 0 || (delta.mark(i) & MOVED) !== 0) return i >= 0;
    if (!ranking.comparer) return false;
    const [before, after] = [delta.previous(i), delta.item(i)] as never[];
    return Object.is(before, after) || ranking.comparer(before, after) !== 0;
  };
  return {
    count: showing.length,
    fateOf: (at) => (!delta.rows.has(showing[at]) ? 'gone' : mayHaveMoved(showing[at]) ? 'touched' : 'kept'),
    shiftAt(at) {
      const row = showing[at];
      const rank = mayHaveMoved(row) ? neighbourhood.countBefore(row) : neighbourhood.rankAfter(delta, row);
      return rank - (offset + at);
    },
    isPlausible(shift) {
      if (2 * delta.extent >= delta.rows.size) return true;
      let count = 0;
      for (let i = 0; i < delta.length; i++) if (delta.reason(i) === (shift > 0 ? ADD : REMOVE)) count++;
      return Math.abs(shift) <= count;
    },
  };
}
