import { parseAirports } from '../../demo/src/data/airport.js';
import type { FlightRecord } from '../../demo/src/data/flight.js';
import { readDataset } from '../../demo/src/data/read-dataset.js';
import { type Row, fresh, randomFrom } from './rows.js';

export type { Airport } from '../../demo/src/data/airport.js';

/**
 * The 200,000 flights in shuffled order, cut short or repeated to make `size`. They name no airports, so origins
 * are those of the 20,000, in turn.
 */
export function loadRows(size: number): Row[] {
  const origins = (JSON.parse(readDataset('flights-20k.json')) as FlightRecord[]).map(({ origin }) => origin);
  const random = randomFrom(7);
  const flights = shuffledFlights(random);
  const hex = (digits: number): string =>
    random(16 ** digits)
      .toString(16)
      .padStart(digits, '0');
  return fresh(
    Array.from({ length: size }, (_, id) => {
      const { delay, distance } = flights[id % flights.length];
      const key = `${hex(4)}${hex(4)}-${hex(4)}-4${hex(3)}-a${hex(3)}-${hex(6)}${hex(6)}`;
      return { id, key, delay, distance, origin: origins[id % origins.length] };
    }),
  );
}

/** `time` is the hour of departure, with a fraction. */
type TimedFlight = Pick<Row, 'delay' | 'distance'> & { time: number };

export function shuffledFlights(random = randomFrom(7)): TimedFlight[] {
  const flights = JSON.parse(readDataset('flights-200k.json')) as TimedFlight[];
  for (let i = flights.length - 1; i > 0; i--) {
    const j = random(i + 1);
    [flights[i], flights[j]] = [flights[j], flights[i]];
  }
  return flights;
}

export const loadAirports = (): ReturnType<typeof parseAirports> =>
  parseAirports(readDataset('airports.csv'));
