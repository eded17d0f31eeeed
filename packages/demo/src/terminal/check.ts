import { isDeepStrictEqual } from 'node:util';
import type { Flight } from '../data/flight.js';
import { AIRPORTS, BUSY, type Board, FEW, HUB, LATE, MORE, WATCHED } from './board.js';

/** The names of the views that differ from a plain recompute over `flights`. */
export function wrongViews(board: Board, flights: readonly Flight[]): string[] {
  const sorted = [...flights].sort((a, b) => b.delay - a.delay || a.id - b.id);
  const watched = sorted.filter((f) => (f.origin === HUB || f.destination === HUB) && f.delay >= LATE);
  const airports = board.airports
    .map((airport) => {
      const delays = flights.filter((f) => f.origin === airport.iata).map((f) => f.delay);
      return {
        airport,
        departures: delays.length,
        meanDelay: delays.reduce((a, b) => a + b, 0) / delays.length,
      };
    })
    .filter(({ departures }) => departures >= BUSY)
    .sort((a, b) => b.meanDelay - a.meanDelay || a.airport.iata.localeCompare(b.airport.iata));
  const views = {
    'most delayed': [board.mostDelayed.items, sorted.slice(0, board.showMore.value ? MORE : FEW)],
    'watch list': [board.watchList.items, watched.slice(0, WATCHED)],
    'delay by airport': [board.worstAirports.items, airports.slice(0, AIRPORTS)],
  };
  return Object.entries(views)
    .filter(([, [live, plain]]) => !isDeepStrictEqual(live, plain))
    .map(([name]) => name);
}
