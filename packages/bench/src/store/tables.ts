import { SourceCache } from 'deltaset';
import { createStore } from 'deltaset/store';
import { type Row, fresh } from '../rows.js';

export type Versioned = Row & { version: number };

/** Rows by key that are loaded and pushed, and that one subscriber follows. */
export interface LoadedTable {
  /** Loads these rows in place of all that it has. */
  load(rows: Versioned[]): Promise<void>;
  push(row: Versioned): void;
  rows(): readonly Versioned[];
  /** How many changes the subscriber has had. */
  readonly heard: { changes: number };
}

export const keyOf = (row: Row): string => row.key;
export const freshly = (rows: readonly Versioned[]): Versioned[] => fresh(rows) as Versioned[];

export function storeTable(): LoadedTable & { remove(key: string): void } {
  const heard = { changes: 0 };
  let served: Versioned[] = [];
  const load = (): { rows: Versioned[] } => ({ rows: served });
  const store = createStore({
    tables: {
      flights: { keyOf: (row: Versioned) => row.key, versionOf: (row) => row.version, load, lazy: true },
    },
  });
  const { flights } = store.tables;
  flights.connect().subscribe(({ changes }) => (heard.changes += changes.length));
  return {
    async load(rows) {
      served = rows;
      await flights.refresh();
      served = [];
    },
    push: (row) => store.receive({ flights: { changed: [row] } }),
    remove: (key) => store.receive({ flights: { removed: [key] } }),
    rows: () => flights.items,
    heard,
  };
}

export function cacheTable(): LoadedTable {
  const [cache, heard] = [new SourceCache<Versioned, string>(keyOf), { changes: 0 }];
  cache.connect().subscribe(({ changes }) => (heard.changes += changes.length));
  return {
    async load(rows) {
      if (cache.count === 0) cache.addOrUpdateMany(rows);
      else cache.editDiff(rows, (a, b) => a.version === b.version);
    },
    push: (row) => cache.addOrUpdate(row),
    rows: () => cache.items,
    heard,
  };
}
