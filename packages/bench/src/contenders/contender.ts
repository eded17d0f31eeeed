import type { Airport } from '../data.js';
import type { Row } from '../rows.js';

export const WORKLOADS = ['top', 'sort', 'group', 'join'] as const;
export type Workload = (typeof WORKLOADS)[number];

export interface Joined {
  id: number;
  delay: number;
  city: string;
}

/** Rows in order; sums by origin; or joined rows by id. */
export type View = readonly Row[] | Map<string, number> | Map<number, Joined>;

export interface Running {
  /** Replaces a row, and brings the view up to date. */
  edit(row: Row): void;
  /** Not timed. */
  read(): View;
  dispose?(): void;
}

/** Fills a source and builds the view. */
export type Contender = (
  workload: Workload,
  rows: readonly Row[],
  airports: readonly Airport[],
) => Running | Promise<Running>;

export const join = ({ id, delay }: Row, { city }: Airport): Joined => ({ id, delay, city });
export const byId = <T extends { id: number }>(rows: Iterable<T>): Map<number, T> => {
  const map = new Map<number, T>();
  for (const row of rows) map.set(row.id, row);
  return map;
};
export const byKey = (rows: readonly Row[]): Map<string, Row> => {
  const map = new Map<string, Row>();
  for (const row of rows) map.set(row.key, row);
  return map;
};
export const byCode = (airports: readonly Airport[]): Map<string, Airport> =>
  new Map(airports.map((airport) => [airport.iata, airport]));
