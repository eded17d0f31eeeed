import { type ListQuery, type Where, toCollection } from 'deltaset';
import { reactive, whenAnyValue } from 'deltaset/mvvm';
import { type Observable, combineLatest, map } from 'rxjs';
import type { Airport } from '../data/airport.js';
import type { FlightRecord, Order } from '../data/flight.js';
import { matching, orderFor } from '../data/flight-index.js';
import { FeedModel } from '../feed/feed-model.js';
import {
  AXES,
  type AxisName,
  type DashboardFields,
  type DashboardIndex,
  indexForDashboard,
} from './dashboard-index.js';

export const HOURS_PER_PIVOT_ROW = 6;
const MEAN_DELAY = { meanDelay: { avg: 'delay' } } as const;

export type Range = { gte: number; lt: number };

/** What the user has picked in each chart. Each is a condition on the index. */
export interface Picks extends Partial<Record<AxisName, Range>> {
  cell?: { weekday: number; hourAxis: Range };
  airport?: string;
}

/** A row of `groupBy`. */
export interface Group<Path> {
  path: Path;
  count: number;
  totals: { meanDelay: number | undefined };
}

export interface Summary {
  count: number;
  totals: { miles: number; meanDelay: number | undefined };
}

export class DashboardModel extends FeedModel {
  @reactive accessor search = '';
  @reactive accessor picks: Picks = {};
  @reactive accessor order: Order = { column: 'delay', down: true };
  readonly index: DashboardIndex;

  constructor(records: readonly FlightRecord[], airports: readonly Airport[]) {
    super(records);
    this.index = indexForDashboard(this.flights, airports);
  }

  /** Sets one chart's pick, or clears it. */
  pick<Chart extends keyof Picks>(chart: Chart, value: Picks[Chart]): void {
    const others = without(this.picks, chart);
    this.picks = value === undefined ? others : { ...others, [chart]: value };
  }

  histogram(axis: AxisName): Observable<readonly { key: number | null; count: number }[]> {
    const by = [{ field: axis, step: AXES[axis].step }] as const;
    return this.index.groupBy(this.where(axis).pipe(map((where) => ({ where, by })))).pipe(toCollection());
  }

  get pivot(): Observable<readonly Group<readonly [firstHour: number | null, weekday: number | null]>[]> {
    const by = [{ field: 'hourAxis', step: HOURS_PER_PIVOT_ROW }, 'weekday'] as const;
    return this.index
      .groupBy(this.where('cell').pipe(map((where) => ({ where, by, totals: MEAN_DELAY }))))
      .pipe(toCollection());
  }

  get topTen(): Observable<readonly Group<readonly [airport: string | null]>[]> {
    const query = { by: ['origin'], totals: MEAN_DELAY, orderBy: [{ count: 'desc' }], size: 10 } as const;
    return this.index
      .groupBy(this.where('airport').pipe(map((where) => ({ ...query, where }))))
      .pipe(toCollection());
  }

  get summary(): Observable<Summary> {
    const totals = { ...MEAN_DELAY, miles: { sum: 'distance' } } as const;
    return this.index.aggregate(this.where().pipe(map((where) => ({ where, totals }))));
  }

  get rowsQuery(): Observable<ListQuery<DashboardFields>> {
    return combineLatest({ where: this.where(), orderBy: whenAnyValue(this, 'order', orderFor) });
  }

  /** The search and all picks. A chart leaves its own out, so that picking in it changes only the others. */
  private where(ownChart?: keyof Picks): Observable<Where<DashboardFields>> {
    return whenAnyValue(this, 'search', 'picks', (search, picks) => {
      const { cell, airport, ...ranges }: Picks = ownChart ? without(picks, ownChart) : picks;
      return { AND: [matching(search), ranges, { ...cell }, airport ? { origin: airport } : {}] };
    });
  }
}

function without(picks: Picks, chart: keyof Picks): Picks {
  const others = { ...picks };
  delete others[chart];
  return others;
}
