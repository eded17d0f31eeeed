import { type Index, type SourceCache, createIndex } from 'deltaset';
import { readDataset } from '../../../demo/src/data/read-dataset.js';
import { loadAirports, loadRows } from '../data.js';
import { type Row, randomFrom } from '../rows.js';

/** A flight with an owner, a note that is nearly unique, and up to three labels. */
export interface NotedRow extends Row {
  owner: number;
  note: string;
  labels: string[];
}

export type Values = Omit<NotedRow, 'id' | 'key'>;
export type FlightIndex = Index<NotedRow, string, Values>;

export const ROWS_AN_OWNER = 20;
const LABELS =
  'weather crew technical late-inbound security diverted full charter cargo night holiday codeshare'.split(
    ' ',
  );

/** A note is a real city and a real film's title. Owners and labels are dealt at random. */
export function loadNotedRows(size: number): NotedRow[] {
  const random = randomFrom(3);
  const cities = loadAirports().map(({ city }) => city);
  const titles = (JSON.parse(readDataset('movies.json')) as { Title: unknown }[])
    .map(({ Title }) => String(Title))
    // A few have accents, which the scan's regular expression would not see past.
    .filter((title) => /^[ -~]+$/.test(title));
  const one = (texts: string[]): string => texts[random(texts.length)];
  return copied(
    loadRows(size).map((row) => ({
      ...row,
      owner: random(size / ROWS_AN_OWNER),
      note: `${one(cities)} ${one(titles)}`,
      labels: [...new Set(Array.from({ length: random(4) }, () => one(LABELS)))],
    })),
  );
}

/** As rows come off a network. */
const copied = (rows: NotedRow[]): NotedRow[] => JSON.parse(JSON.stringify(rows)) as NotedRow[];

/** Random rows with the delays of random others. */
export const editsOf = (
  rows: readonly NotedRow[],
  count: number,
  random: (below: number) => number,
): NotedRow[] =>
  copied(
    Array.from({ length: count }, () => ({
      ...rows[random(rows.length)],
      delay: rows[random(rows.length)].delay,
    })),
  );

export function indexOf(source: SourceCache<NotedRow, string>): FlightIndex {
  return createIndex(source, {
    delay: (row) => row.delay,
    distance: (row) => row.distance,
    origin: (row) => row.origin,
    owner: (row) => row.owner,
    note: (row) => row.note,
    labels: (row) => row.labels,
  });
}
