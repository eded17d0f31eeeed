import { type Index, type ObservableCache, createIndex } from 'deltaset';
import type { Airport } from '../data/airport.js';
import type { Flight } from '../data/flight.js';
import { type FlightFields, flightFields } from '../data/flight-index.js';

export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];

/** The axes of the histograms. Each is a field of the index, whose first and last bins also hold what lies beyond. */
export const AXES = {
  delayAxis: { title: 'Delay', unit: 'minutes', min: -60, max: 180, step: 5 },
  distanceAxis: { title: 'Distance', unit: 'miles', min: 0, max: 3000, step: 50 },
  hourAxis: { title: 'Departure', unit: 'hour', min: 0, max: 24, step: 1 },
};
export type AxisName = keyof typeof AXES;
export type Axis = (typeof AXES)[AxisName];

export type DashboardFields = FlightFields & Record<AxisName | 'weekday', number>;
export type DashboardIndex = Index<Flight, number, DashboardFields>;

export function indexForDashboard(
  flights: ObservableCache<Flight, number>,
  airports: readonly Airport[],
): DashboardIndex {
  return createIndex(flights, {
    ...flightFields(airports),
    delayAxis: (flight) => clamp(flight.delay, AXES.delayAxis),
    distanceAxis: (flight) => clamp(flight.distance, AXES.distanceAxis),
    // A date reads "2001/01/31 23:59".
    hourAxis: ({ date }) => Number(date.slice(11, 13)),
    weekday: ({ date }) => weekdayOf(date.slice(0, 10)),
  });
}

const clamp = (value: number, { min, max }: Axis): number => Math.max(min, Math.min(value, max - 1));

/** A million flights share ninety days, and parsing a date is slow. */
const weekdays = new Map<string, number>();

/** 0 for a Monday. */
function weekdayOf(day: string): number {
  if (!weekdays.has(day)) weekdays.set(day, (new Date(day).getDay() + 6) % 7);
  return weekdays.get(day)!;
}
