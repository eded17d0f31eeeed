import type { Flight } from '../../demo/src/data/flight.js';

/** `id` is the row's position in the data, and breaks ties. `key` is a UUID. */
export type Row = Pick<Flight, 'id' | 'delay' | 'distance' | 'origin'> & { key: string };

/** A repeatable stream of whole numbers below a bound. */
export function randomFrom(seed: number): (below: number) => number {
  return (below) => Math.floor(((seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647) * below);
}

/** A row with the delay of a random other, so that the distribution stays the real one. */
export function redelayed(rows: readonly Row[], id: number, random: (below: number) => number): Row {
  const { key, distance, origin } = rows[id];
  return { id, key, delay: rows[random(rows.length)].delay, distance, origin };
}

/** Rows as they come off a network: their keys are new strings, whose hashes no one has computed yet. */
export const fresh = (rows: readonly Row[]): Row[] => JSON.parse(JSON.stringify(rows)) as Row[];

export const byDelayThenId = (a: Row, b: Row): number => b.delay - a.delay || a.id - b.id;
export const isLong = (row: Row): boolean => row.distance > 300;
export const TOP = 50;

/** The best plain code for a window at the top: one pass that tests each row and keeps the best. */
export function scan(
  rows: readonly Row[],
  test: (row: Row) => boolean,
  compare: (a: Row, b: Row) => number,
  size: number,
): Row[] {
  const best: Row[] = [];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!test(row) || (best.length === size && compare(row, best[size - 1]) >= 0)) continue;
    let place = Math.min(best.length, size - 1);
    for (; place > 0 && compare(row, best[place - 1]) < 0; place--) best[place] = best[place - 1];
    best[place] = row;
  }
  return best;
}
