import { parseAirports } from '../../demo/src/data/airport.js';
import type { FlightRecord } from '../../demo/src/data/flight.js';
import { readDataset } from '../../demo/src/data/read-dataset.js';
import type { Row } from './rows.js';

export type { Airport } from '../../demo/src/data/airport.js';

/** The first `size` of the 200,000 flights. They name no airports, so origins are those of the 20,000, in turn. */
export function loadRows(size: number): Row[] {
  const origins = (JSON.parse(readDataset('flights-20k.json')) as FlightRecord[]).map(({ origin }) => origin);
  const flights = JSON.parse(readDataset('flights-200k.json')) as Pick<Row, 'delay' | 'distance'>[];
  return flights
    .slice(0, size)
    .map(({ delay, distance }, id) => ({ id, delay, distance, origin: origins[id % origins.length] }));
}

export const loadAirports = (): ReturnType<typeof parseAirports> =>
  parseAirports(readDataset('airports.csv'));
