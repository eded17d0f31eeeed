import { type Comparer, ascending, compareBy, descending } from 'deltaset';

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

export type Column = keyof FlightRecord;

export const COLUMNS: Record<Column, string> = {
  date: 'Departure',
  origin: 'From',
  destination: 'To',
  distance: 'Miles',
  delay: 'Delay',
};

export interface Order {
  column: Column;
  down: boolean;
}

export function comparerFor({ column, down }: Order): Comparer<Flight> {
  return compareBy<Flight>(
    (down ? descending : ascending)((flight: Flight) => flight[column]),
    (a, b) => a.id - b.id,
  );
}

export const byDelay = comparerFor({ column: 'delay', down: true });

export const CREDIT =
  'Flights: U.S. Bureau of Transportation Statistics, 2001. Airports: Federal Aviation Administration. From vega-datasets.';
