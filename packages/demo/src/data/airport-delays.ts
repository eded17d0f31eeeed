import { type CacheChangeSet, avg, group, innerJoin, transformOn } from 'deltaset';
import { type Observable, combineLatest, map } from 'rxjs';
import type { Airport } from './airport.js';
import type { Flight } from './flight.js';

export interface AirportDelay {
  airport: Airport;
  departures: number;
  /** Minutes. */
  meanDelay: number;
}

/** The mean delay of each airport's departures: a join, a group and an average. */
export function airportDelays(
  flights: Observable<CacheChangeSet<Flight, number>>,
  airports: Observable<CacheChangeSet<Airport, string>>,
): Observable<CacheChangeSet<AirportDelay, Airport>> {
  return flights.pipe(
    innerJoin(
      airports,
      (flight) => flight.origin,
      ({ delay }, airport) => ({ delay, airport }),
    ),
    group((departure) => departure.airport),
    transformOn((departures) =>
      combineLatest([departures.countChanged, departures.connect().pipe(avg(({ delay }) => delay))]).pipe(
        map(([count, meanDelay = 0]) => ({ airport: departures.key, departures: count, meanDelay })),
      ),
    ),
  );
}
