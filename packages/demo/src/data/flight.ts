import { ascending, compareBy, descending } from 'deltaset';

/** A row of flights-20k.json. */
export interface FlightRecord {
  date: string;
  /** Minutes late on arrival; negative if early. */
  delay: number;
  /** Miles. */
  distance: number;
  origin: string;
  destination: string;
}

export interface Flight extends FlightRecord {
  id: number;
}

export const byDelay = compareBy<Flight>(
  descending((flight) => flight.delay),
  ascending((flight) => flight.id),
);

export const CREDIT =
  'Flights: U.S. Bureau of Transportation Statistics, 2001. Airports: Federal Aviation Administration. From vega-datasets.';
