import {
  type CacheChangeSet,
  type GroupedListQuery,
  type GroupedRow,
  type KeyCount,
  type ListChangeSet,
  type ListQuery,
  SourceCache,
  type Where,
  asObservableList,
  combineValues,
  count,
  createSelection,
  descending,
  sum,
  toCollection,
  top,
} from 'deltaset';
import { reactive, whenAnyValue } from 'deltaset/mvvm';
import { type Observable, combineLatest, map, switchMap } from 'rxjs';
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
import { FeedModel } from '../feed/feed-model.js';

const MEANS = { meanDelay: { avg: 'delay' }, meanDistance: { avg: 'distance' } } as const;
type AirportsQuery = GroupedListQuery<FlightFields, ['origin'], typeof MEANS>;

export type Means = Record<keyof typeof MEANS, number | undefined>;
/** A flight, or an airport's header with its means. */
export type AirportRow = GroupedRow<Flight, Means>;

export class BoardModel extends FeedModel {
  @reactive accessor search = '';
  @reactive accessor match: 'and' | 'or' = 'and';
  @reactive accessor tags: readonly string[] = [];
  @reactive accessor topOnly = false;
  @reactive accessor grouped = false;
  @reactive accessor openAirports: readonly string[] = [];
  @reactive accessor order: Order = { column: 'delay', down: true };
  readonly airports: SourceCache<Airport, string>;
  readonly index: FlightIndex;
  readonly selection = createSelection(this.flights);
  /** Where a range starts: the flight that was last picked alone, as it was then, and the order that it stood in. */
  private anchor: { flight: Flight; order: Order } | undefined = undefined;

  constructor(records: readonly FlightRecord[], airports: readonly Airport[]) {
    super(records);
    this.airports = new SourceCache((airport) => airport.iata, airports);
    this.index = indexFlights(this.flights, airports);
  }

  /** The flights that show, in their order. */
  get flatQuery(): Observable<ListQuery<FlightFields>> {
    return this.inOrder(this.shown);
  }

  /** The same flights under a header for each airport. */
  get airportsQuery(): Observable<AirportsQuery> {
    return combineLatest([this.shown, whenAnyValue(this, 'order'), whenAnyValue(this, 'openAirports')]).pipe(
      map(([where, order, openAirports]) => ({
        where,
        by: ['origin'],
        totals: MEANS,
        orderBy: orderFor(order),
        groupOrderBy: airportOrder(order),
        open: false,
        except: openAirports.map((airport) => [airport]),
      })),
    );
  }

  get shownCount(): Observable<number> {
    return this.index.aggregate(this.shown.pipe(map((where) => ({ where })))).pipe(map(({ count }) => count));
  }

  get tagCounts(): Observable<CacheChangeSet<KeyCount<string>, string>> {
    return this.index.countBy('tags', whenAnyValue(this, 'search', matching));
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

  fold(airport: string): void {
    const others = this.openAirports.filter((open) => open !== airport);
    this.openAirports = others.length < this.openAirports.length ? others : [...others, airport];
  }

  /**
   * Toggles a flight, or selects those that show between it and the one picked before. If the reader can no longer know
   * where that one stands, the range starts anew.
   * @param onScreen The ids of the flights that are rendered.
   */
  pick(id: number, asRange: boolean, onScreen: ReadonlySet<number>): void {
    const shown = asRange ? (this.grouped ? this.unfoldedNow() : this.shownNow()) : [];
    const start = shown.find((flight) => flight.id === this.anchor?.flight.id);
    if (start && this.selection.has(start.id) && (onScreen.has(start.id) || this.isWhereItWas(start)))
      return this.selection.selectRange(start.id, id, shown);
    this.anchor = { flight: this.flights.get(id)!, order: this.order };
    if (asRange) this.selection.select([id]);
    else this.selection.toggle(id);
  }

  selectMatching(): void {
    this.selection.select(this.shownNow().map(({ id }) => id));
  }

  /** The flights that the search and the chips let through: all of them, or the first ten. */
  private get shown(): Observable<Where<FlightFields>> {
    const matches = whenAnyValue(this, 'search', 'tags', 'match', tagged);
    const firstTen = this.index
      .window(this.inOrder(matches).pipe(map((query) => ({ ...query, size: 10 }))))
      .pipe(
        toCollection(),
        map((flights) => ({ id: { in: flights.map(({ id }) => id) } })),
      );
    return whenAnyValue(this, 'topOnly').pipe(switchMap((topOnly) => (topOnly ? firstTen : matches)));
  }

  private inOrder(conditions: Observable<Where<FlightFields>>): Observable<ListQuery<FlightFields>> {
    return combineLatest({ where: conditions, orderBy: whenAnyValue(this, 'order', orderFor) });
  }

  private isWhereItWas(flight: Flight): boolean {
    const { order, anchor } = this;
    return anchor?.order === order && comparerFor(order)(anchor.flight, flight) === 0;
  }

  private shownNow(): readonly Flight[] {
    const size = this.flights.count;
    const rows = asObservableList(
      this.index.window(this.flatQuery.pipe(map((query) => ({ ...query, size })))),
    );
    // A view that is disposed keeps its content.
    rows.dispose();
    return rows.items;
  }

  /** The flights of the airports that are open, in the table's order. */
  private unfoldedNow(): Flight[] {
    const size = this.flights.count + this.airports.count;
    const rows = asObservableList(
      this.index.groupedWindow(this.airportsQuery.pipe(map((query) => ({ ...query, size })))),
    );
    rows.dispose();
    return rows.items.flatMap((row) => (row.type === 'item' ? row.item : []));
  }
}

/** Airports follow the column that is sorted by, if their headers have it. */
function airportOrder({ column, down }: Order): AirportsQuery['groupOrderBy'] {
  const direction = down ? 'desc' : 'asc';
  if (column === 'delay') return [{ meanDelay: direction }];
  if (column === 'distance') return [{ meanDistance: direction }];
  return [{ origin: column === 'origin' ? direction : 'asc' }];
}
