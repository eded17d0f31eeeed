import { SourceList } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { interval, take } from 'rxjs';
import { CREDIT, type FlightRecord } from '../data/flight.js';
import { byId, element, formatCount } from '../page/element.js';
import { fetchFlightsAndAirports } from '../page/fetch-data.js';

const PAGE = 50;
const LATE_MINUTES = 15;

const [flights, airports] = await fetchFlightsAndAirports();
const names = new Map(airports.map(({ iata, name, city }) => [iata, `${name} (${city})`]));

function describe({ origin, destination, delay, distance }: FlightRecord): string {
  if (delay < LATE_MINUTES) return `${origin} → ${destination} has landed.`;
  const miles = formatCount(distance);
  return `${origin} → ${destination} is ${delay} minutes late, after ${miles} miles from ${names.get(origin)} to ${names.get(destination)}.`;
}

// The log starts in the middle of the flights: later ones arrive, and earlier ones are its history.
const middle = flights.length / 2;
let oldest = middle - PAGE;
const lines = new SourceList(flights.slice(oldest, middle));
interval(250)
  .pipe(take(middle))
  .subscribe((i) => lines.add(flights[middle + i]));

const log = renderVirtualList(byId('log'), lines, {
  rowHeight: 32,
  measure: true,
  stickToBottom: true,
  create: (flight) =>
    element(
      'div',
      { className: flight.delay < LATE_MINUTES ? 'entry' : 'entry late' },
      ...[flight.date.slice(5), describe(flight)].map((text) => element('span', { role: 'gridcell' }, text)),
    ),
  onNear(end) {
    if (end !== 'start' || oldest === 0) return;
    oldest -= PAGE;
    lines.insertRange(0, flights.slice(oldest, oldest + PAGE));
  },
});

byId('latest').onclick = () => log.scrollToIndex(lines.count - 1, 'end');
lines.countChanged.subscribe((count) => (byId('lines').textContent = `${formatCount(count)} lines`));
byId('credit').textContent = CREDIT;
