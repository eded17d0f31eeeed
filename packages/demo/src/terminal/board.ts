import {
  type ObservableList,
  SourceCache,
  and,
  asObservableList,
  filter,
  or,
  switchChanges,
  top,
} from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import type { Airport } from '../data/airport.js';
import { type AirportDelay, airportDelays } from '../data/airport-delays.js';
import { type Flight, byDelay } from '../data/flight.js';

export const FEW = 3;
export const MORE = 8;
export const WATCHED = 5;
export const HUB = 'SFO';
export const LATE = 60;
export const AIRPORTS = 4;
export const BUSY = 30;

/** The live views of the terminal demo. */
export class Board {
  readonly flights = new SourceCache((flight: Flight) => flight.id);
  readonly showMore = new BehaviorSubject(false);
  readonly mostDelayed: ObservableList<Flight>;
  readonly watchList: ObservableList<Flight>;
  readonly worstAirports: ObservableList<AirportDelay>;

  constructor(readonly airports: readonly Airport[]) {
    const all = this.flights.connect();
    this.mostDelayed = asObservableList(
      this.showMore.pipe(switchChanges((more) => all.pipe(top(more ? MORE : FEW, byDelay)))),
    );

    const leaving = all.pipe(filter((flight) => flight.origin === HUB));
    const arriving = all.pipe(filter((flight) => flight.destination === HUB));
    const late = all.pipe(filter((flight) => flight.delay >= LATE));
    this.watchList = asObservableList(and(or(leaving, arriving), late).pipe(top(WATCHED, byDelay)));

    const byCode = new SourceCache((airport: Airport) => airport.iata, airports);
    this.worstAirports = asObservableList(
      airportDelays(all, byCode.connect()).pipe(
        filter(({ departures }) => departures >= BUSY),
        top(AIRPORTS, (a, b) => b.meanDelay - a.meanDelay || a.airport.iata.localeCompare(b.airport.iata)),
      ),
    );
  }
}
