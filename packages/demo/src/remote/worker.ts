import { SourceCache } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import type { Flight } from '../data/flight.js';
import { fetchAirports, fetchFlights } from '../page/fetch-data.js';
import { flightViews } from './flight-views.js';

const UPDATES_A_MS = 10;
/** After a stall, the feed does not try to catch up with more than this. */
const LONGEST_PAUSE_MS = 1000;

const random = (below: number): number => Math.floor(Math.random() * below);
const size = Number(self.name);
const [records, airports] = await Promise.all([fetchFlights(), fetchAirports()]);
const someDelay = (): number => records[random(records.length)].delay;
const flights = new SourceCache(
  (flight: Flight) => flight.id,
  Array.from({ length: size }, (_, id) => ({ id, ...records[id % records.length], delay: someDelay() })),
);
serveViews(flightViews(flights, airports), { heartbeatMs: 1000 }).accept(self);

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
