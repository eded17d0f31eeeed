import type { IndexQueries, ObservableCache } from 'deltaset';
import { type ServeIndexOptions, type ServedIndex, serveIndex } from 'deltaset/remote';
import type { Airport } from '../data/airport.js';
import type { Flight } from '../data/flight.js';
import { type FlightFields, indexFlights } from '../data/flight-index.js';

export type FlightViews = { flights: ServedIndex<IndexQueries<Flight, number, FlightFields>, unknown> };

/** What the worker and the view servers offer. */
export function flightViews(
  flights: ObservableCache<Flight, number>,
  airports: readonly Airport[],
  limits?: ServeIndexOptions,
): FlightViews {
  return { flights: serveIndex(indexFlights(flights, airports), limits) };
}
