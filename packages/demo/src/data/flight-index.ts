import {
  type Index,
  type ObservableCache,
  type OrderBy,
  type Where,
  createIndex,
  matchWords,
} from 'deltaset';
import type { Airport } from './airport.js';
import type { Flight, Order } from './flight.js';

const HUBS = new Set(['ATL', 'ORD', 'DFW', 'LAX', 'DEN']);
const TESTS: Record<string, (flight: Flight) => boolean> = {
  'An hour late': (flight) => flight.delay >= 60,
  Early: (flight) => flight.delay < 0,
  'Long haul': (flight) => flight.distance >= 1500,
  'From a hub': (flight) => HUBS.has(flight.origin),
};
export const TAGS = Object.keys(TESTS);

export type FlightFields = { [Name in keyof Flight]: Flight[Name] } & {
  from: string | undefined;
  to: string | undefined;
  tags: string[];
};
export type FlightIndex = Index<Flight, number, FlightFields>;

/** How an index reads each field of a flight. */
export function flightFields(airports: readonly Airport[]): {
  [Name in keyof FlightFields]: (flight: Flight) => FlightFields[Name];
} {
  const places = new Map(airports.map(({ iata, city, name }) => [iata, `${city} ${name}`]));
  return {
    id: (flight) => flight.id,
    date: (flight) => flight.date,
    delay: (flight) => flight.delay,
    distance: (flight) => flight.distance,
    origin: (flight) => flight.origin,
    destination: (flight) => flight.destination,
    from: (flight) => places.get(flight.origin),
    to: (flight) => places.get(flight.destination),
    tags: (flight) => TAGS.filter((tag) => TESTS[tag](flight)),
  };
}

export function indexFlights(
  flights: ObservableCache<Flight, number>,
  airports: readonly Airport[],
): FlightIndex {
  return createIndex(flights, flightFields(airports));
}

/** The flights that have each word of the text in the code, the city or the name of one of their airports. */
export function matching(search: string): Where<FlightFields> {
  return matchWords(search, ['origin', 'destination', 'from', 'to']);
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
