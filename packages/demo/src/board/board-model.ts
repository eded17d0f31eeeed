import {
  type CacheChangeSet,
  type Comparer,
  type GroupRow,
  type GroupedRow,
  type ListChangeSet,
  SourceCache,
  type KeyCount,
  type ObservableCache,
  type ScrollRequest,
  type Where,
  addKey,
  asObservableCache,
  asObservableList,
  ascending,
  avg,
  combineValues,
  count,
  createSelection,
  descending,
  groupedRows,
  sum,
  top,
} from 'deltaset';
import { ReactiveObject, reactive, whenAnyValue } from 'deltaset/mvvm';
import { type Observable, combineLatest, map, of } from 'rxjs';
import type { Airport } from '../data/airport.js';
import { type AirportDelay, airportDelays } from '../data/airport-delays.js';
import { type Flight, type FlightRecord, type Order, comparerFor } from '../data/flight.js';
import {
  type FlightFields,
  type FlightIndex,
  indexFlights,
  matching,
  orderFor,
  tagged,
} from '../data/flight-index.js';

export type Means = Record<'delay' | 'distance', number | undefined>;
/** A flight, or an airport's header with its means. */
export type AirportRow = GroupedRow<Flight, Means>;

export class BoardModel extends ReactiveObject {
  @reactive accessor size = 20_000;
  @reactive accessor rate = 2000;
  @reactive accessor paused = false;
  @reactive accessor search = '';
  @reactive accessor match: 'and' | 'or' = 'and';
  @reactive accessor tags: readonly string[] = [];
  @reactive accessor topOnly = false;
  @reactive accessor grouped = false;
  @reactive accessor openAirports: ReadonlySet<unknown> = new Set();
  @reactive accessor order: Order = { column: 'delay', down: true };
  readonly flights = new SourceCache((flight: Flight) => flight.id);
  readonly airports: SourceCache<Airport, string>;
  readonly index: FlightIndex;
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
    this.index = indexFlights(this.flights, airports);
    whenAnyValue(this, 'size').subscribe((size) => this.resize(size));
  }

  /** A window on the flights that the search and the chips let through. */
  window(requests: Observable<ScrollRequest>): Observable<ListChangeSet<Flight>> {
    const queries = combineLatest([this.where, whenAnyValue(this, 'order', orderFor), requests]);
    return this.index.window(
      queries.pipe(map(([where, orderBy, request]) => ({ ...request, where, orderBy }))),
    );
  }

  get firstTen(): Observable<ListChangeSet<Flight>> {
    return this.window(of({ offset: 0, size: 10 }));
  }

  /** Those flights: all, or the first ten. */
  get shown(): Observable<CacheChangeSet<Flight, number>> {
    return this.topOnly ? this.firstTen.pipe(addKey((flight) => flight.id)) : this.index.connect(this.where);
  }

  get tagCounts(): Observable<CacheChangeSet<KeyCount<string>, string>> {
    return this.index.countBy('tags', whenAnyValue(this, 'search', matching));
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
        groupComparer: whenAnyValue(this, 'order', airportOrder),
        totals: (flights) =>
          combineValues({
            delay: flights.pipe(avg((flight) => flight.delay)),
            distance: flights.pipe(avg((flight) => flight.distance)),
          }),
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
    if (!this.grouped) {
      const matches = this.matchesNow();
      const order = { comparer: comparerFor(this.order), filter: (flight: Flight) => matches.has(flight.id) };
      return this.selection.selectRange(this.anchor, id, order);
    }
    const rows = asObservableList(this.byAirport);
    rows.dispose();
    this.selection.selectRange(
      this.anchor,
      id,
      rows.items.flatMap((row) => (row.type === 'item' ? row.item : [])),
    );
  }

  selectMatching(): void {
    this.selection.select(this.matchesNow().keys());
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

  private get where(): Observable<Where<FlightFields>> {
    return whenAnyValue(this, 'search', 'tags', 'match', tagged);
  }

  /** A view that is disposed keeps its content. */
  private matchesNow(): ObservableCache<Flight, number> {
    const matches = asObservableCache(this.index.connect(this.where));
    matches.dispose();
    return matches;
  }
}

/** Airports follow the column that is sorted by, if their headers have it. */
function airportOrder({ column, down }: Order): Comparer<GroupRow<Means>> {
  if (column === 'delay' || column === 'distance')
    return (down ? descending : ascending)(({ totals }) => totals[column]);
  return (down && column === 'origin' ? descending : ascending)(({ key }) => key as string);
}
