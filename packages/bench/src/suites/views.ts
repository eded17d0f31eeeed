import { SourceCache } from 'deltaset';
import { start as startSums } from '../contenders/deltaset.js';
import { start as startPlainSums } from '../contenders/hand-written.js';
import { loadRows } from '../data.js';
import { Samples, checkView, heapBytes, median, milliseconds, timeEach } from '../measure.js';
import { type Row, fresh, randomFrom, redelayed, scan } from '../rows.js';
import { openView } from '../tables/deltaset.js';
import { ORDERS, type Query, WINDOW, searchFor } from '../tables/table.js';

const COLUMNS = Object.keys(ORDERS) as Query['column'][];
const queryFor = (n: number): Query => ({
  search: n === 0 ? '' : 'aslodcmt'[n % 8],
  column: COLUMNS[n % 3],
  offset: 0,
});
const topOf = (rows: readonly Row[], { search, column }: Query): Row[] =>
  scan(rows, searchFor(search), ORDERS[column], WINDOW);

/** The data outlives the measurement, so that it counts in no difference between heap sizes. */
export let data: Row[][];

/** One edit under 50 windows, beside the least that plain code must do for it, in microseconds. */
export function manyWindows(size: number, rounds: number): Record<string, number> {
  const [rows, random, samples] = [loadRows(size), randomFrom(1), new Samples()];
  const source = new SourceCache((row: Row) => row.key, rows);
  const queries = Array.from({ length: 50 }, (_, n) => queryFor(n));
  const views = queries.map((query) => openView(source, query));
  const plain = queries.map((query) => ({
    test: searchFor(query.search),
    compare: ORDERS[query.column],
    last: topOf(rows, query).at(-1)!,
  }));
  let hits = 0;
  for (let round = 0; round < rounds; round++) {
    const edits = fresh(Array.from({ length: size / 20 }, () => redelayed(rows, random(size), random)));
    const live = timeEach(edits.length, Infinity, (i) => source.addOrUpdate(edits[i]));
    const tested = timeEach(edits.length, Infinity, (i) => {
      const [row, old] = [edits[i], rows[edits[i].id]];
      rows[row.id] = row;
      for (const { test, compare, last } of plain)
        hits += Number(test(old) && compare(old, last) <= 0) + Number(test(row) && compare(row, last) <= 0);
    });
    samples.note('live', median(live.times));
    samples.note('plain', median(tested.times));
  }
  views.forEach((view, n) => checkView(`window ${n}`, view.read(), topOf(rows, queries[n])));
  return { ...samples.medians(), hits };
}

/** Loading `group` with a live `sum` each, beside a Map and a pass, in milliseconds. */
export async function groupLoad(size: number, rounds: number): Promise<Record<string, number>> {
  const [rows, samples] = [loadRows(size), new Samples()];
  for (let round = 0; round < rounds; round++) {
    const results = [];
    for (const [side, start] of [
      ['plain', startPlainSums],
      ['live', startSums],
    ] as const) {
      const given = fresh(rows);
      let running!: ReturnType<typeof start>;
      heapBytes();
      samples.note(
        side,
        milliseconds(() => (running = start('group', given, []))),
      );
      results.push((await running).read());
    }
    checkView('group', results[1], results[0]);
  }
  return samples.medians();
}

/** Bytes a row, for a source and one window and for each further window, and an edit in microseconds. */
export function footprint(size: number): Record<string, number> {
  const [rows, random] = [loadRows(size), randomFrom(1)];
  const edits = fresh(
    Array.from({ length: Math.min(size, 100_000) }, () => redelayed(rows, random(size), random)),
  );
  data = [rows, edits];
  const empty = heapBytes();
  const source = new SourceCache((row: Row) => row.key, rows);
  const view = openView(source, queryFor(0));
  const one = heapBytes();
  const further = Array.from({ length: 10 }, () => openView(source, queryFor(0)));
  const all = heapBytes();
  for (const each of further) each.close();
  const { times } = timeEach(edits.length, Infinity, (i) => source.addOrUpdate(edits[i]));
  for (const row of edits) rows[row.id] = row;
  checkView(`${size} rows`, view.read(), topOf(rows, queryFor(0)));
  return { first: (one - empty) / size, further: (all - one) / further.length / size, editUs: median(times) };
}
