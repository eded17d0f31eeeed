import {
  type CacheChangeSet,
  type Comparer,
  type GroupedRow,
  type ListChangeSet,
  SourceCache,
  addKey,
  ascending,
  avg,
  combineValues,
  compareBy,
  count,
  createSelection,
  descending,
  filter,
  groupedRows,
  sum,
  switchChanges,
  top,
} from 'deltaset';
import { ReactiveObject, reactive, reactiveObject, whenAnyValue } from 'deltaset/mvvm';
import { type Observable, combineLatest, map } from 'rxjs';
import type { Airport } from '../data/airport.js';
import { type AirportDelay, airportDelays } from '../data/airport-delays.js';
import { type Flight, type FlightRecord, type Order, comparerFor, matching } from '../data/flight.js';

type Test = (flight: Flight) => boolean;
/** A flight, or an airport's header with its mean delay. */
export type AirportRow = GroupedRow<Flight, number | undefined>;

const HUBS = new Set(['ATL', 'ORD', 'DFW', 'LAX', 'DEN']);
const CHIPS: Record<string, Test> = {
  'An hour late': (flight) => flight.delay >= 60,
  Early: (flight) => flight.delay < 0,
  'Long haul': (flight) => flight.distance >= 1500,
  'From a hub': (flight) => HUBS.has(flight.origin),
};

export class BoardModel extends ReactiveObject {
  @reactive accessor size = 20_000;
  @reactive accessor rate = 2000;
  @reactive accessor paused = false;
  @reactive accessor search = '';
  @reactive accessor match = 'and';
  @reactive accessor topOnly = false;
  @reactive accessor grouped = false;
  @reactive accessor openAirports: ReadonlySet<unknown> = new Set();
  @reactive accessor order: Order = { column: 'delay', down: true };
  readonly chips = Object.entries(CHIPS).map(([label, test]) => reactiveObject({ label, test, on: false }));
  readonly flights = new SourceCache((flight: Flight) => flight.id);
  readonly airports: SourceCache<Airport, string>;
  readonly selection = createSelection(this.flights);
  /** Where a range starts: the flight that was last picked alone. */
  private anchor: number | undefined = undefined;

  readonly comparer: Observable<Comparer<Flight>> = whenAnyValue(this, 'order', comparerFor);

  constructor(
    readonly records: readonly FlightRecord[],
    airports: readonly Airport[],
  ) {
    super();
    this.airports = new SourceCache((airport) => airport.iata, airports);
    whenAnyValue(this, 'size').subscribe((size) => this.resize(size));
  }

  /** The flights that the search and the chips let through: all, or the first ten. */
  get shown(): Observable<CacheChangeSet<Flight, number>> {
    const settings = [
      whenAnyValue(this, 'search', 'match'),
      ...this.chips.map((chip) => whenAnyValue(chip, 'on')),
    ];
    const wanted = filter<CacheChangeSet<Flight, number>>(
      combineLatest(settings).pipe(map(() => this.predicate())),
    );
    const all = this.flights.connect();
    const firstTen = all.pipe(
      wanted,
      top(10, this.comparer),
      addKey((flight) => flight.id),
    );
    // The search comes after the switch, which would otherwise copy every row that a keystroke lets in or out.
    return whenAnyValue(this, 'topOnly').pipe(
      switchChanges((topOnly) => (topOnly ? firstTen : all)),
      wanted,
    );
  }

  get byAirport(): Observable<ListChangeSet<AirportRow>> {
    return this.shown.pipe(
      groupedRows({
        by: [(flight) => flight.origin],
        comparer: this.comparer,
        isOpen: whenAnyValue(
          this,
          'openAirports',
          (open) => (group: { key: unknown }) => open.has(group.key),
        ),
        totals: (flights) => flights.pipe(avg((flight) => flight.delay)),
      }),
    );
  }

  get selected(): Observable<{ flights: number; minutes: number }> {
    const flights = this.selection.connect();
    return combineValues({
      flights: flights.pipe(count()),
      minutes: flights.pipe(sum(({ delay }) => delay)),
    });
  }

  /** Of the twenty busiest airports, the ten with the longest mean delay. */
  get worstAirports(): Observable<ListChangeSet<AirportDelay>> {
    return airportDelays(this.flights.connect(), this.airports.connect()).pipe(
      top(
        20,
        descending(({ departures }) => departures),
      ),
      top(
        10,
        descending(({ meanDelay }) => meanDelay),
      ),
    );
  }

  fold(airport: unknown): void {
    const open = new Set(this.openAirports);
    if (!open.delete(airport)) open.add(airport);
    this.openAirports = open;
  }

  /** Toggles a flight, or selects those that show between it and the one picked before. */
  pick(id: number, asRange: boolean): void {
    if (!asRange || this.anchor === undefined) return this.selection.toggle((this.anchor = id));
    const [matches, order] = [this.predicate(), comparerFor(this.order)];
    this.selection.selectRange(this.anchor, id, {
      comparer: this.grouped
        ? compareBy(
            ascending((flight: Flight) => flight.origin),
            order,
          )
        : order,
      filter: (flight) => matches(flight) && (!this.grouped || this.openAirports.has(flight.origin)),
    });
  }

  selectMatching(): void {
    this.selection.selectAll(this.predicate());
  }

  /**
   * The simulated feed, in one edit: random flights get the real delays of random others. So that there is
   * something to see, the first update may instead revise one of the flights in `onScreen` by a few minutes.
   */
  update(count: number, onScreen: readonly number[]): void {
    const random = (below: number): number => Math.floor(Math.random() * below);
    const revised =
      Math.random() < Math.min(count / 100, 0.25)
        ? this.flights.get(onScreen[random(onScreen.length)])
        : undefined;
    this.flights.edit((flights) => {
      if (revised)
        flights.update(revised.id, (flight) => void (flight.delay += (random(2) ? 1 : -1) * (1 + random(6))));
      for (let i = revised ? 1 : 0; i < count; i++) {
        const { delay } = this.records[random(this.records.length)];
        flights.addOrUpdate({ ...flights.get(random(flights.count))!, delay });
      }
    });
  }

  private resize(size: number): void {
    this.flights.edit((flights) => {
      flights.removeWhere(({ id }) => id >= size);
      for (let id = flights.count; id < size; id++)
        flights.addOrUpdate({ id, ...this.records[id % this.records.length] });
    });
  }

  private predicate(): Test {
    const isFound = matching(this.search, this.airports.items);
    const tests = this.chips.filter(({ on }) => on).map(({ test }) => test);
    if (tests.length === 0) return isFound;
    const quantifier = this.match === 'or' ? 'some' : 'every';
    return (flight) => isFound(flight) && tests[quantifier]((test) => test(flight));
  }
}
