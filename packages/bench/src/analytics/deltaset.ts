import { type Index, SourceCache, type Where, asObservableList, createIndex } from 'deltaset';
import { BehaviorSubject, type Observable, map } from 'rxjs';
import {
  type Analytics,
  type DashboardFigures,
  type FareRow,
  type Filters,
  type LoadAnalytics,
  RANGE_FIELDS,
  type RangeField,
  STEPS,
  type Screen,
  type TableQuery,
  type TableRows,
  WINDOW,
} from './workload.js';

type Values = Omit<FareRow, 'id' | 'key'> & { owner: number };
export type FareIndex = Index<FareRow, string, Values>;
export const ROWS_AN_OWNER = 20;

export function indexOf(source: SourceCache<FareRow, string>): FareIndex {
  const owners = Math.ceil(source.count / ROWS_AN_OWNER);
  return createIndex(source, {
    delay: (row) => row.delay,
    distance: (row) => row.distance,
    time: (row) => row.time,
    hour: (row) => row.hour,
    origin: (row) => row.origin,
    fare: (row) => row.fare,
    owner: (row) => row.id % owners,
  });
}

function whereOf(filters: Filters, except?: RangeField): Where<Values> {
  const ranges = RANGE_FIELDS.filter((field) => field !== except).map((field) => [
    field,
    { gte: filters[field][0], lt: filters[field][1] },
  ]);
  return { ...Object.fromEntries(ranges), origin: { contains: filters.search } };
}

/** A screen that opens its views for its first query, and gives them the later ones. */
function screenOf<Query, Shown>(
  open: (queries: Observable<Query>) => { gather(): () => Shown; close(): void },
): Screen<Query, Shown> {
  let running: { queries: BehaviorSubject<Query>; views: ReturnType<typeof open> } | undefined;
  return {
    show(query) {
      if (running) {
        running.queries.next(query);
      } else {
        const queries = new BehaviorSubject(query);
        running = { queries, views: open(queries) };
      }
      running.views.gather();
    },
    read: () => running!.views.gather()(),
    close: () => running?.views.close(),
  };
}

export const dashboardOf = (index: FareIndex): Screen<Filters, DashboardFigures> =>
  screenOf((filters) => {
    const histograms = RANGE_FIELDS.map((field) => {
      const by = [{ field, step: STEPS[field] }] as const;
      return asObservableList(
        index.groupBy(filters.pipe(map((each) => ({ by, where: whereOf(each, field) })))),
      );
    });
    const airportTotals = { sum: { sum: 'fare' }, mean: { avg: 'fare' } } as const;
    const footerTotals = { sum: { sum: 'fare' }, longestDelay: { max: 'delay' } } as const;
    const airports = asObservableList(
      index.groupBy(
        filters.pipe(
          map((each) => ({ by: ['origin'] as const, where: whereOf(each), totals: airportTotals })),
        ),
      ),
    );
    let footer: DashboardFigures['footer'];
    const subscription = index
      .aggregate(filters.pipe(map((each) => ({ where: whereOf(each), totals: footerTotals }))))
      .subscribe(({ count, totals }) => (footer = [count, totals.sum, totals.longestDelay]));
    return {
      gather() {
        const [bins, groups] = [histograms.map(({ items }) => items), airports.items];
        return () => ({
          histograms: Object.fromEntries(
            RANGE_FIELDS.map((field, i) => [field, bins[i].map(({ key, count }) => [key, count])]),
          ) as DashboardFigures['histograms'],
          airports: groups.map(({ key, count, totals }) => [key, count, totals.sum, totals.mean!]),
          footer,
        });
      },
      close() {
        for (const view of [...histograms, airports]) view.dispose();
        subscription.unsubscribe();
      },
    };
  });

export const tableOf = (index: FareIndex): Screen<TableQuery, TableRows> =>
  screenOf((queries) => {
    const view = asObservableList(
      index.groupedWindow(
        queries.pipe(
          map(({ search, by, column, offset }) => ({
            by: [by],
            where: { origin: { contains: search } },
            orderBy: [{ [column]: 'desc' as const }],
            totals: { sum: { sum: 'fare' } } as const,
            offset,
            size: WINDOW,
          })),
        ),
      ),
    );
    return {
      gather() {
        const { items } = view;
        return () =>
          items.map((row) =>
            row.type === 'item' ? row.item.key : [row.key as string, row.count, row.totals.sum],
          );
      },
      close: () => view.dispose(),
    };
  });

/** The rows are in a cache already, as they are in an array for the others. */
export const load: LoadAnalytics = async (rows) => {
  const source = new SourceCache((row: FareRow) => row.key, rows);
  return (): Analytics => {
    const index = indexOf(source);
    return {
      dashboard: () => dashboardOf(index),
      table: () => tableOf(index),
      replace: (edits) => edits.forEach((row) => source.addOrUpdate(row)),
      close: () => index.dispose(),
    };
  };
};
