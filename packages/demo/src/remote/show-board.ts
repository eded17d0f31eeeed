import type { Writes } from 'deltaset';
import { bindValue, renderVirtualList } from 'deltaset/dom';
import { reactiveObject, whenAnyValue } from 'deltaset/mvvm';
import type { RemoteStatus, RemoteViews } from 'deltaset/remote';
import { showColumns } from '../board/columns.js';
import { ROW_HEIGHT, createFlightRow, showDelay } from '../board/flight-row.js';
import { showTagChips } from '../board/tag-chips.js';
import { CREDIT, type Flight, type Order } from '../data/flight.js';
import { matching, orderFor, tagged } from '../data/flight-index.js';
import { byId, formatCount, setText } from '../page/element.js';
import { fetchAirports, orShowFailure } from '../page/fetch-data.js';
import type { FlightViews } from './flight-views.js';

const STATUSES: Record<RemoteStatus, string> = {
  connecting: 'Connecting',
  live: 'Live',
  stale: 'Stale: reconnecting',
  closed: 'Closed',
};

export interface RowEditor {
  readonly writes: Writes<Flight, number>;
  show(row: HTMLElement, flight: Flight): void;
}

/** A board whose rows are held elsewhere. */
export async function showBoard(
  remote: Pick<RemoteViews<FlightViews>, 'index' | 'status'>,
  editor?: RowEditor,
): Promise<void> {
  const flights = remote.index('flights');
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
  showTagChips(byId('chips'), model, flights.countBy('tags', whenAnyValue(model, 'search', matching)));
  showColumns(byId('columns'), model);
  byId('credit').textContent = CREDIT;

  const cities = new Map((await orShowFailure(fetchAirports())).map(({ iata, city }) => [iata, city]));
  renderVirtualList(byId('table'), flights, {
    query: whenAnyValue(model, 'search', 'tags', 'order', (search, tags, order) => ({
      where: tagged(search, tags),
      orderBy: orderFor(order),
    })),
    writes: editor?.writes,
    rowHeight: ROW_HEIGHT,
    overscan: 12,
    create: (flight) => createFlightRow(flight, (iata) => cities.get(iata) ?? ''),
    update(row, flight) {
      showDelay(row, flight);
      editor?.show(row, flight);
    },
    onRender({ window: { total } }) {
      const held = byId('table').querySelectorAll('.flight').length;
      setText(
        byId('total'),
        total > 0 ? `${formatCount(total)} match; this page holds ${held}` : 'No flight matches',
      );
    },
    onError: (error) => setText(byId('total'), String(error)),
  });
  flights.aggregate({ totals: { meanDelay: { avg: 'delay' } } }).subscribe({
    next: ({ count, totals: { meanDelay = 0 } }) =>
      setText(byId('summary'), `${formatCount(count)} flights, ${meanDelay.toFixed(2)} min late on average`),
    error: (error) => setText(byId('summary'), String(error)),
  });
}
