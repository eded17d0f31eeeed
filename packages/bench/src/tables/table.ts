import { type Row, byDelayThenId } from '../rows.js';

export const WINDOW = 40;

export const ORDERS = {
  delay: byDelayThenId,
  distance: (a: Row, b: Row): number => a.distance - b.distance || a.id - b.id,
  origin: (a: Row, b: Row): number => (a.origin < b.origin ? -1 : a.origin > b.origin ? 1 : a.id - b.id),
};

export const searchFor =
  (text: string) =>
  (row: Row): boolean =>
    row.origin.toLowerCase().includes(text);

/** What a person has typed, sorted by and scrolled to. */
export interface Query {
  search: string;
  column: keyof typeof ORDERS;
  offset: number;
  /** In place of `search`, for rows that have owners and notes. */
  owner?: number;
  note?: string;
}

type Maybe<V> = V | Promise<V>;

export interface TableView {
  /** Gets a query that differs in one field. */
  steer(query: Query): Maybe<void>;
  /** The rows in the window. This is timed too. */
  read(): Maybe<readonly Row[]>;
  close(): Maybe<void>;
}

/** A searchable, sortable, scrolling table over rows that change. */
export interface LiveTable {
  /** False if a window cannot start at an offset. */
  readonly jumps: boolean;
  open(query: Query): Maybe<TableView>;
  replace(rows: readonly Row[]): Maybe<void>;
  close(): Maybe<void>;
}

export type LoadTable = (rows: readonly Row[]) => Maybe<LiveTable>;
