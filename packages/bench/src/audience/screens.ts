// What an audience watches. Each edit stamps its row with the time at which it was due, so a screen can tell its lag.
import {
  type Index,
  type IndexQueries,
  type SourceCache,
  createIndex,
  matchWords,
  toCollection,
} from 'deltaset';
import { type Observable, ignoreElements, map, merge } from 'rxjs';
import { type FareRow, RANGE_FIELDS, STEPS, WINDOW } from '../analytics/workload.js';

export type StampedRow = FareRow & { at: number; note: string };
type Values = Omit<StampedRow, 'id' | 'key'>;
export type Flights = IndexQueries<StampedRow, string, Values>;

export function indexOf(source: SourceCache<StampedRow, string>): Index<StampedRow, string, Values> {
  return createIndex(source, {
    delay: (row) => row.delay,
    distance: (row) => row.distance,
    time: (row) => row.time,
    hour: (row) => row.hour,
    origin: (row) => row.origin,
    fare: (row) => row.fare,
    note: (row) => row.note,
    at: (row) => row.at,
  });
}

/** Each gives the stamp of the latest edit that it shows. Every edit changes it. */
export const SCREENS = {
  window: (flights: Flights): Observable<number> =>
    flights.window({ orderBy: [{ at: 'desc' }], size: WINDOW }).pipe(
      toCollection(),
      map(([latest]) => latest.at),
    ),
  dashboard: (flights: Flights): Observable<number> =>
    merge(
      ...RANGE_FIELDS.map((field) =>
        flights.groupBy({ by: [{ field, step: STEPS[field] }] }).pipe(ignoreElements()),
      ),
      flights
        .groupBy({ by: ['origin'], totals: { sum: { sum: 'fare' }, mean: { avg: 'fare' } } })
        .pipe(ignoreElements()),
      flights
        .aggregate({ totals: { sum: { sum: 'fare' }, latest: { max: 'at' } } })
        .pipe(map(({ totals }) => totals.latest!)),
    ),
};

const range = (length: number): number[] => Array.from({ length }, (_, n) => n);
const LETTERS = 'etaoinsrhl';

/** Queries that grow dearer with `level`. Each `variant` is another query of the same price. */
export const DEAR_QUERIES: ((flights: Flights, level: number, variant: number) => Observable<unknown>)[] = [
  (flights, level, variant) => {
    const words = range(level).map((n) => LETTERS[n % 10] + LETTERS[(n + variant) % 10]);
    const where = { OR: [...words.map((word) => matchWords(word, ['note'])), { fare: variant }] };
    return flights.window({ where, orderBy: [{ note: 'asc' }], offset: 50_000, size: 1000 });
  },
  (flights, level, variant) =>
    flights.groupBy({
      by: [{ field: 'fare', step: 1 / level + variant / 1e6 }],
      totals: { origins: { distinct: 'origin' } },
      orderBy: [{ origins: 'desc' }],
      size: 1000,
    }),
  (flights, level, variant) =>
    flights.groupedWindow({
      by: ['origin', { field: 'distance', step: 2000 / level + variant / 1e3 }],
      orderBy: [{ fare: 'desc' }],
      totals: { sum: { sum: 'fare' } },
      offset: 100_000,
      size: 1000,
    }),
  (flights, level, variant) =>
    flights.aggregate({
      where: { fare: { gt: variant / 100 } },
      totals: Object.fromEntries(range(level).map((n) => [`total${n}`, { max: 'note' as const }])),
    }),
];
