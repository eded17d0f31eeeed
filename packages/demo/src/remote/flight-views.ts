import {
  type CacheChangeSet,
  type KeyCount,
  type ListChangeSet,
  type ObservableCache,
  avg,
  batch,
  combineValues,
} from 'deltaset';
import { type Observable, map, throttleTime } from 'rxjs';
import { z } from 'zod';
import type { Airport } from '../data/airport.js';
import { COLUMNS, type Column, type Flight } from '../data/flight.js';
import { TAGS, indexFlights, matching, orderFor, tagged } from '../data/flight-index.js';

const position = z.int().min(0);
const SEARCH = z.string().max(100);
const QUERY = z.object({
  search: SEARCH,
  tags: z.array(z.enum(TAGS)).max(TAGS.length),
  column: z.enum(Object.keys(COLUMNS) as Column[]),
  down: z.boolean(),
  offset: position,
  size: position.max(500),
  anchor: position.or(z.literal('end')).optional(),
});

type Query = z.infer<typeof QUERY>;
export type FlightViews = {
  flights: { args: typeof QUERY; open(args: Observable<Query>): Observable<ListChangeSet<Flight>> };
  tags: {
    args: typeof SEARCH;
    open(search: Observable<string>): Observable<CacheChangeSet<KeyCount<string>, string>>;
  };
  summary(): Observable<{ flights: number; meanDelay: number | undefined }>;
};

/** What the worker and the view servers offer. */
export function flightViews(
  flights: ObservableCache<Flight, number>,
  airports: readonly Airport[],
): FlightViews {
  const index = indexFlights(flights, airports);
  return {
    flights: {
      args: QUERY,
      open: (args) =>
        index.window(
          args.pipe(
            map(({ search, tags, column, down, ...request }) => ({
              ...request,
              where: tagged(search, tags),
              orderBy: orderFor({ column, down }),
            })),
          ),
        ),
    },
    tags: {
      args: SEARCH,
      open: (search) => index.countBy('tags', search.pipe(map(matching))).pipe(batch(100)),
    },
    summary: () =>
      combineValues({
        flights: index.count(),
        meanDelay: flights.connect().pipe(avg(({ delay }) => delay)),
      }).pipe(throttleTime(250, undefined, { trailing: true })),
  };
}
