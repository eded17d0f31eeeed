import {
  type CacheChangeSet,
  type Comparer,
  type ListChangeSet,
  type ObservableCache,
  avg,
  combineValues,
  count,
  filter,
  scrollWindow,
} from 'deltaset';
import { type Observable, distinctUntilChanged, map, throttleTime } from 'rxjs';
import { z } from 'zod';
import type { Airport } from '../data/airport.js';
import { COLUMNS, type Column, type Flight, comparerFor, matching } from '../data/flight.js';

const position = z.int().min(0);
const QUERY = z.object({
  search: z.string().max(100),
  column: z.enum(Object.keys(COLUMNS) as Column[]),
  down: z.boolean(),
  offset: position,
  size: position.max(500),
  anchor: position.or(z.literal('end')).optional(),
});

type Query = z.infer<typeof QUERY>;
export type FlightViews = {
  flights: { args: typeof QUERY; open(args: Observable<Query>): Observable<ListChangeSet<Flight>> };
  summary(): Observable<{ flights: number; meanDelay: number | undefined }>;
};

/** What the worker and the view servers offer. */
export function flightViews(
  flights: ObservableCache<Flight, number>,
  airports: readonly Airport[],
): FlightViews {
  const found = (args: Observable<Query>): Observable<CacheChangeSet<Flight, number>> =>
    flights.connect().pipe(
      filter(
        args.pipe(
          map(({ search }) => search),
          distinctUntilChanged(),
          map((search) => matching(search, airports)),
        ),
      ),
    );
  const order = (args: Observable<Query>): Observable<Comparer<Flight>> =>
    args.pipe(
      distinctUntilChanged((a, b) => a.column === b.column && a.down === b.down),
      map(comparerFor),
    );
  return {
    flights: {
      args: QUERY,
      open: (args) => found(args).pipe(scrollWindow(args, order(args))),
    },
    summary: () =>
      combineValues({
        flights: flights.connect().pipe(count()),
        meanDelay: flights.connect().pipe(avg(({ delay }) => delay)),
      }).pipe(throttleTime(250, undefined, { trailing: true })),
  };
}
