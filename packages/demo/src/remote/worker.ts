import { SourceCache } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import type { Flight } from '../data/flight.js';
import { fetchAirports, fetchFlights } from '../page/fetch-data.js';
import { flightViews } from './flight-views.js';

const UPDATES_A_MS = 10;
const ROWS_A_STEP = 50_000;
/** After a stall, the feed does not try to catch up with more than this. */
const LONGEST_PAUSE_MS = 1000;

const random = (below: number): number => Math.floor(Math.random() * below);
const size = Number(self.name);
const [records, airports] = await Promise.all([fetchFlights(), fetchAirports()]).catch((error: Error) => {
  postMessage({ failure: error.message });
  throw error;
});
/** Dealt as they are, the longest real delay would fill the first screens of a million rows. */
const someDelay = (): number =>
  Math.round(records[random(records.length)].delay * (0.5 + Math.random() ** 3));
const flights = new SourceCache((flight: Flight) => flight.id);
while (flights.count < size) {
  const first = flights.count;
  flights.addOrUpdateMany(
    Array.from({ length: Math.min(ROWS_A_STEP, size - first) }, (_, i) => ({
      id: first + i,
      ...records[(first + i) % records.length],
      delay: someDelay(),
    })),
  );
  postMessage({ loaded: flights.count / size });
}
// A worker's one client is its own page, so no query is too dear.
serveViews(flightViews(flights, airports, { maxQueryMs: Infinity }), { heartbeatMs: 1000 }).accept(self);

let fedUntil = performance.now();
setInterval(() => {
  const now = performance.now();
  const due = Math.round(Math.min(now - fedUntil, LONGEST_PAUSE_MS) * UPDATES_A_MS);
  fedUntil = now;
  flights.addOrUpdateMany(
    Array.from({ length: due }, () => ({
      ...flights.get(random(size))!,
      delay: someDelay(),
    })),
  );
}, 16);
