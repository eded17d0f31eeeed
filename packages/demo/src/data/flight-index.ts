import { type Index, type ObservableCache, type OrderBy, type Where, createIndex } from 'deltaset';
import type { Airport } from './airport.js';
import type { Flight, FlightRecord, Order } from './flight.js';

const HUBS = new Set(['ATL', 'ORD', 'DFW', 'LAX', 'DEN']);
const TESTS: Record<string, (flight: Flight) => boolean> = {
  'An hour late': (flight) => flight.delay >= 60,
  Early: (flight) => flight.delay < 0,
  'Long haul': (flight) => flight.distance >= 1500,
  'From a hub': (flight) => HUBS.has(flight.origin),
};
export const TAGS = Object.keys(TESTS);

export type FlightFields = { [Name in keyof FlightRecord]: FlightRecord[Name] } & {
  from: string | undefined;
  to: string | undefined;
  tags: string[];
};
export type FlightIndex = Index<Flight, number, FlightFields>;

export function indexFlights(
  flights: ObservableCache<Flight, number>,
  airports: readonly Airport[],
): FlightIndex {
  const cities = new Map(airports.map(({ iata, city }) => [iata, city]));
  return createIndex(flights, {
    date: (flight) => flight.date,
    delay: (flight) => flight.delay,
    distance: (flight) => flight.distance,
    origin: (flight) => flight.origin,
    destination: (flight) => flight.destination,
    from: (flight) => cities.get(flight.origin),
    to: (flight) => cities.get(flight.destination),
    tags: (flight) => TAGS.filter((tag) => TESTS[tag](flight)),
  });
}

/** The flights from or to an airport whose code or city starts with the text. */
export function matching(search: string): Where<FlightFields> {
  const start = { startsWith: search.trim() };
  return { OR: [{ origin: start }, { destination: start }, { from: start }, { to: start }] };
}

/** Those of them that have all of some tags, or any. */
export function tagged(
  search: string,
  tags: readonly string[],
  match: 'and' | 'or' = 'and',
): Where<FlightFields> {
  const tests = tags.map((tag) => ({ tags: tag }));
  return { AND: [matching(search), match === 'or' && tags.length > 0 ? { OR: tests } : { AND: tests }] };
}

export const orderFor = ({ column, down }: Order): OrderBy<FlightFields> => [
  { [column]: down ? 'desc' : 'asc' },
];
