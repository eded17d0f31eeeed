import { SourceCache, asObservableList, filter, virtualize } from 'deltaset';
import { Samples, checkView, heapBytes, median, milliseconds, timeEach } from '../measure.js';
import { randomFrom } from '../rows.js';
import { FIRST_FILTERS, FIRST_TABLE } from './actions.js';
import { checkDashboard, checkTable } from './checks.js';
import { ROWS_AN_OWNER, dashboardOf, indexOf, tableOf } from './deltaset.js';
import { dashboardLoop, tableLoop } from './loops.js';
import { type FareRow, WINDOW, editsOf, loadFareRows } from './workload.js';

const MOST_OWNERS = 10_000;

/** What is measured outlives the measurement, so that nothing else counts in a difference between heap sizes. */
export let held: unknown[];

/** An edit under each workload and under one ordinary window, by turns, in microseconds; and memory. */
export function totalsEdits(size: number, rounds: number): Record<string, number> {
  const [rows, random, samples] = [loadFareRows(size), randomFrom(1), new Samples()];
  const sourceOf = (): SourceCache<FareRow, string> => new SourceCache((row: FareRow) => row.key, rows);
  const sources = { ordinary: sourceOf(), dashboard: sourceOf(), table: sourceOf(), owners: sourceOf() };
  held = [rows, sources];
  asObservableList(
    sources.ordinary.connect().pipe(
      filter((row) => row.origin.includes('')),
      virtualize({ offset: 0, size: WINDOW }, (a, b) => b.delay - a.delay || (a.key < b.key ? -1 : 1)),
    ),
  );
  let before = heapBytes();
  const noteBytes = (name: string, count: number): void =>
    samples.note(`${name}|bytes`, -(before - (before = heapBytes())) / count);
  const dashboard = dashboardOf(indexOf(sources.dashboard));
  // A drag fills the index's cache of conditions.
  for (let step = 30; step >= 0; step--) dashboard.show({ ...FIRST_FILTERS, delay: [-20, 120 + step] });
  noteBytes('dashboard', size);
  const table = tableOf(indexOf(sources.table));
  table.show(FIRST_TABLE);
  noteBytes('table', size);

  const index = indexOf(sources.owners);
  const totals = { sum: { sum: 'fare' }, longestDelay: { max: 'delay' } } as const;
  const longest: (number | undefined)[] = [];
  const open = (owner: number): { unsubscribe(): void } =>
    index
      .aggregate({ where: { owner }, totals })
      .subscribe((result) => (longest[owner] = result.totals.longestDelay));
  // The first ones have the index read the fields.
  for (const owner of [0, 1, 2]) open(owner).unsubscribe();
  before = heapBytes();
  const owners = Math.min(size / ROWS_AN_OWNER, MOST_OWNERS);
  samples.note(
    'owners|open',
    1000 * median(Array.from({ length: owners }, (_, owner) => milliseconds(() => open(owner)))),
  );
  noteBytes('owners', owners);

  const isWatched = ({ id }: FareRow): boolean => id % (size / ROWS_AN_OWNER) < owners;
  for (let round = 0; round < rounds; round++) {
    const edits = editsOf(rows, Math.min(size / 20, 20_000), random);
    for (const [name, source] of Object.entries(sources)) {
      const { times, calls } = timeEach(edits.length, Infinity, (i) => source.addOrUpdate(edits[i]));
      const timed = edits.slice(calls - times.length);
      samples.note(name, median(name === 'owners' ? times.filter((_, i) => isWatched(timed[i])) : times));
    }
    for (const row of edits) rows[row.id] = row;
  }
  checkDashboard('edits', dashboard.read(), dashboardLoop(rows, FIRST_FILTERS));
  checkTable('edits', table.read(), tableLoop(rows, FIRST_TABLE));
  const expected = longest.map(() => -Infinity);
  for (const row of rows.filter(isWatched)) {
    const owner = row.id % (size / ROWS_AN_OWNER);
    expected[owner] = Math.max(expected[owner], row.delay);
  }
  checkView("owners' totals", longest, expected);
  return samples.medians();
}
