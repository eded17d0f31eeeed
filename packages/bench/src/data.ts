import { parseAirports } from '../../demo/src/data/airport.js';
import type { Flight, FlightRecord } from '../../demo/src/data/flight.js';
import { readDataset } from '../../demo/src/data/read-dataset.js';

export type { Airport } from '../../demo/src/data/airport.js';
export type Row = Pick<Flight, 'id' | 'delay' | 'distance' | 'origin'>;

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

/** A repeatable stream of whole numbers below a bound. */
export function randomFrom(seed: number): (below: number) => number {
  return (below) => Math.floor(((seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647) * below);
}

/** A row with the delay of a random other, so that the distribution stays the real one. */
export function redelayed(rows: readonly Row[], id: number, random: (below: number) => number): Row {
  const { distance, origin } = rows[id];
  return { id, delay: rows[random(rows.length)].delay, distance, origin };
}

export const byDelayThenId = (a: Row, b: Row): number => b.delay - a.delay || a.id - b.id;
export const isLong = (row: Row): boolean => row.distance > 300;
export const TOP = 50;
