import type { ListChangeSet } from 'deltaset';
import { bindValue, renderVirtualList } from 'deltaset/dom';
import { reactiveObject, whenAnyValue } from 'deltaset/mvvm';
import type { RemoteStatus, RemoteViews } from 'deltaset/remote';
import { type MonoTypeOperatorFunction, combineLatest, identity, map } from 'rxjs';
import { showColumns } from '../board/columns.js';
import { ROW_HEIGHT, createFlightRow, showDelay } from '../board/flight-row.js';
import { showTagChips } from '../board/tag-chips.js';
import { CREDIT, type Flight, type Order } from '../data/flight.js';
import { byId, formatCount, setText } from '../page/element.js';
import { fetchAirports } from '../page/fetch-data.js';
import type { FlightViews } from './flight-views.js';

const STATUSES: Record<RemoteStatus, string> = {
  connecting: 'Connecting',
  live: 'Live',
  stale: 'Stale: reconnecting',
  closed: 'Closed',
};

export interface RowEditor {
  readonly over: MonoTypeOperatorFunction<ListChangeSet<Flight>>;
  show(row: HTMLElement, flight: Flight): void;
}

/** A board whose rows are held elsewhere. */
export async function showBoard(
  remote: Omit<RemoteViews<FlightViews>, 'call'>,
  editor?: RowEditor,
): Promise<void> {
  const model = reactiveObject({
    search: '',
    tags: [] as string[],
    order: { column: 'delay', down: true } as Order,
  });
  remote.status.subscribe((status) => {
    byId('status').dataset.state = status;
    setText(byId('status'), STATUSES[status]);
  });
  bindValue(byId<HTMLInputElement>('search'), model, 'search');
  showTagChips(byId('chips'), model, remote.view('tags', whenAnyValue(model, 'search')));
  showColumns(byId('columns'), model);
  byId('credit').textContent = CREDIT;

  const cities = new Map((await fetchAirports()).map(({ iata, city }) => [iata, city]));
  const query = whenAnyValue(model, 'search', 'tags', 'order', (search, tags, order) => ({
    search,
    tags,
    ...order,
  }));
  const table = renderVirtualList<Flight, HTMLElement>(
    byId('table'),
    (requests) =>
      remote
        .view('flights', combineLatest([query, requests]).pipe(map(([q, r]) => ({ ...q, ...r }))), {
          keyOf: ({ id }) => id,
        })
        .pipe(editor?.over ?? identity),
    {
      rowHeight: ROW_HEIGHT,
      overscan: 12,
      create: (flight) => createFlightRow(flight, (iata) => cities.get(iata) ?? ''),
      update: (row, flight) => (showDelay(row, flight), editor?.show(row, flight)),
      onRender: ({ window: { total } }) =>
        setText(
          byId('total'),
          total > 0
            ? `${formatCount(total)} match; this page holds ${byId('table').querySelectorAll('.flight').length}`
            : 'No flight matches',
        ),
      onError: (error) => setText(byId('total'), String(error)),
    },
  );
  query.subscribe(() => table.scrollToIndex(0));
  remote.view('summary').subscribe({
    next: ({ flights, meanDelay = 0 }) =>
      setText(
        byId('summary'),
        `${formatCount(flights)} flights, ${meanDelay.toFixed(2)} min late on average`,
      ),
    error: (error) => setText(byId('summary'), String(error)),
  });
}
