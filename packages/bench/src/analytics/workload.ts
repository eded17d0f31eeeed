// The two workloads of totals, as every contender runs them: a dashboard, and a window on a grouped table.
import { loadRows, shuffledFlights } from '../data.js';
import { type Row, fresh, randomFrom } from '../rows.js';

export type FareRow = Row & {
  /** The hour of departure, with a fraction and without. */
  time: number;
  hour: number;
  /** In dollars and cents. */
  fare: number;
};

/** The width of each histogram's bins. */
export const STEPS = { delay: 10, distance: 50, time: 1 };
export type RangeField = keyof typeof STEPS;
export const RANGE_FIELDS = Object.keys(STEPS) as RangeField[];

/** A range includes its start and not its end. The search is in capitals. */
export type Filters = Record<RangeField, [from: number, to: number]> & { search: string };

export interface DashboardFigures {
  /** Each leaves out its own range. */
  histograms: Record<RangeField, [start: number, count: number][]>;
  airports: [origin: string, count: number, sum: number, mean: number][];
  footer: [count: number, sum: number, longestDelay: number | undefined];
}

export interface TableQuery {
  search: string;
  by: 'origin' | 'hour';
  /** Descending, and then by key. */
  column: 'delay' | 'distance';
  offset: number;
}

export type Header = [key: string | number, count: number, sum: number];
/** Headers, and the keys of items. */
export type TableRows = (Header | string)[];
export const WINDOW = 40;

export interface Screen<Query, Shown> {
  /** Computes all that the screen shows. This is what is timed. */
  show(query: Query): unknown;
  /** That, in the form in which it is checked. */
  read(): Shown;
  close(): unknown;
}

export interface Analytics {
  dashboard(): Screen<Filters, DashboardFigures>;
  table(): Screen<TableQuery, TableRows>;
  replace(rows: readonly FareRow[]): unknown;
  close(): unknown;
}

/** Whatever a contender needs of the rows before a first query is made here, and counts as part of opening. */
export type LoadAnalytics = (rows: readonly FareRow[]) => Promise<() => Analytics | Promise<Analytics>>;

/** A fare grows with the distance, and has random cents. */
export function loadFareRows(size: number): FareRow[] {
  const [flights, random] = [shuffledFlights(), randomFrom(11)];
  return fresh(
    loadRows(size).map((row) => {
      const { time } = flights[row.id % flights.length];
      return {
        ...row,
        time,
        hour: Math.floor(time),
        fare: (3900 + 11 * row.distance + random(20_000)) / 100,
      };
    }),
  ) as FareRow[];
}

/** Random rows with the delays and fares of random others. */
export function editsOf(
  rows: readonly FareRow[],
  count: number,
  random: (below: number) => number,
): FareRow[] {
  const any = (): FareRow => rows[random(rows.length)];
  return fresh(
    Array.from({ length: count }, () => ({ ...any(), delay: any().delay, fare: any().fare })),
  ) as FareRow[];
}

/** A group's items of the ranks from `first` up to `last`. */
export interface Stretch {
  key: Header[0];
  first: number;
  last: number;
}

/** What a window at an offset shows of some groups, which it sorts by key. */
export function inSight(headers: Header[], offset: number): (Header | Stretch)[] {
  const shown: (Header | Stretch)[] = [];
  let position = 0;
  for (const header of headers.sort(([a], [b]) => (a < b ? -1 : 1))) {
    const [key, count] = header;
    if (position >= offset && position < offset + WINDOW) shown.push(header);
    const [first, last] = [
      Math.max(0, offset - position - 1),
      Math.min(count, offset + WINDOW - position - 1),
    ];
    if (first < last) shown.push({ key, first, last });
    position += 1 + count;
  }
  return shown;
}

/** A table, from an engine that gives the headers, and the keys of the items in a stretch. */
export function tableFrom(
  headersOf: (query: TableQuery) => Header[] | Promise<Header[]>,
  keysOf: (query: TableQuery, stretch: Stretch) => string[] | Promise<string[]>,
  close: () => unknown,
): Screen<TableQuery, TableRows> {
  let rows: TableRows = [];
  return {
    async show(query) {
      rows = [];
      for (const each of inSight([...(await headersOf(query))], query.offset)) {
        if (Array.isArray(each)) rows.push(each);
        else rows.push(...(await keysOf(query, each)));
      }
    },
    read: () => rows,
    close,
  };
}
