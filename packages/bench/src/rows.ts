import type { Flight } from '../../demo/src/data/flight.js';

export type Row = Pick<Flight, 'id' | 'delay' | 'distance' | 'origin'>;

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
