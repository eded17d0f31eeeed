import { loadRows } from '../data.js';
import { checkView, heapBytes, median, timeEach } from '../measure.js';
import { loadPeer } from '../peers.js';
import { randomFrom } from '../rows.js';
import { type LoadedTable, type Versioned, cacheTable, freshly, storeTable } from './tables.js';

const TABLES = {
  store: async () => storeTable,
  cache: async () => cacheTable,
  tanstack: async () =>
    (await loadPeer<{ queryTable(): LoadedTable }>('tanstack-query-collection')).queryTable,
};

const versionsOf = (rows: readonly Versioned[]): string[] =>
  rows.map(({ key, version }) => `${key} ${version}`).sort();

/** A first load, reloads in which one row in a hundred has changed, and pushes. */
export async function loading(name: keyof typeof TABLES, size: number): Promise<Record<string, number>> {
  const [create, random] = [await TABLES[name](), randomFrom(3)];
  const rows = loadRows(size).map((row) => ({ ...row, version: 1 }));
  const changed = (at: number): Versioned => (rows[at] = { ...rows[at], version: rows[at].version + 1 });
  async function timeLoad(table: LoadedTable, served: Versioned[]): Promise<number> {
    heapBytes();
    const start = performance.now();
    await table.load(served);
    return performance.now() - start;
  }

  await create().load(freshly(rows.slice(0, size / 10)));
  const empty = heapBytes();
  const table = create();
  const firstLoad = await timeLoad(table, freshly(rows));
  const bytes = (heapBytes() - empty) / size;

  const reloads: number[] = [];
  for (let round = 0; round < 3; round++) {
    for (let at = round; at < size; at += 100) changed(at);
    table.heard.changes = 0;
    reloads.push(await timeLoad(table, freshly(rows)));
    checkView(`the changes of a reload in ${name}`, table.heard.changes, Math.ceil((size - round) / 100));
  }

  const { times } = timeEach(50_000, 3000, () => table.push(changed(random(size))));
  checkView(`the rows of ${name}`, versionsOf(table.rows()), versionsOf(rows));
  return { firstLoad, bytes, reload: median(reloads), push: median(times) };
}

/** The bytes that a table holds after a tenth of a run of pushes and removals, and after all of it. */
export async function churn(size: number): Promise<Record<string, number>> {
  const [row] = loadRows(1);
  const empty = heapBytes();
  const table = storeTable();
  await table.load([]);
  let early = 0;
  for (let id = 0; id < 5 * size; id++) {
    table.push({ ...row, id, key: `key ${id}`, version: 1 });
    if (id >= 1000) table.remove(`key ${id - 1000}`);
    if (id === size / 2) early = heapBytes() - empty;
  }
  const late = heapBytes() - empty;
  checkView('the rows after the churn', table.rows().length, 1000);
  return { early, late };
}
