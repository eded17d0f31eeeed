import { Samples, sweepYoung } from '../measure.js';
import { loadPeer } from '../peers.js';
import { randomFrom } from '../rows.js';
import { checkDashboard, checkTable } from './checks.js';
import { dashboardLoop, tableLoop } from './loops.js';
import {
  type Analytics,
  type FareRow,
  type Filters,
  type LoadAnalytics,
  RANGE_FIELDS,
  type Screen,
  type TableQuery,
  editsOf,
  loadFareRows,
} from './workload.js';

const CONTENDERS = {
  deltaset: () => import('./deltaset.js'),
  crossfilter2: () => loadPeer('crossfilter-analytics'),
  Perspective: () => loadPeer('perspective-analytics'),
  'DuckDB-wasm': () => loadPeer('duckdb-analytics'),
} satisfies Record<string, () => Promise<{ load: LoadAnalytics }>>;

export type AnalyticsName = keyof typeof CONTENDERS;
export const ANALYTICS_NAMES = Object.keys(CONTENDERS) as AnalyticsName[];

export const FIRST_FILTERS: Filters = { delay: [-20, 120], distance: [200, 2000], time: [6, 21], search: '' };
export const FIRST_TABLE: TableQuery = { search: '', by: 'origin', column: 'delay', offset: 0 };
const KEYSTROKES = ['S', 'SF', 'S', '', 'A', 'AT', 'A', ''];
/** A small step is a 200th of the axis, about two pixels. */
const DRAG_STEPS = { delay: 1, distance: 10, time: 0.1 };

interface Workload<Query, Shown> {
  first: Query;
  open(analytics: Analytics): Screen<Query, Shown>;
  loop(rows: readonly FareRow[], query: Query): Shown;
  check(label: string, actual: Shown, expected: Shown): void;
  /** By action, a series of queries that each follow from the one before, starting from the first. */
  actions(round: number, random: (below: number) => number): Record<string, Query[]>;
}

async function milliseconds(action: () => unknown): Promise<number> {
  const start = performance.now();
  const result = action();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}

/** Each action beside the loop, in milliseconds. The two take turns, with the same edits before each query. */
async function run<Query, Shown>(
  workload: Workload<Query, Shown>,
  name: AnalyticsName,
  size: number,
  rounds: number,
): Promise<Record<string, number>> {
  const [rows, random, samples] = [loadFareRows(size), randomFrom(1), new Samples()];
  const create = await ((await CONTENDERS[name]()) as { load: LoadAnalytics }).load(rows);
  let analytics = undefined as Analytics | undefined;
  let screen = undefined as Screen<Query, Shown> | undefined;
  const plain = async (action: string, query: Query, shown: Shown): Promise<void> => {
    let expected!: Shown;
    samples.note(`${action}|plain`, await milliseconds(() => (expected = workload.loop(rows, query))));
    workload.check(`${name}, ${action}`, shown, expected);
  };
  const open = async (): Promise<void> => {
    analytics = await create();
    await (screen = workload.open(analytics)).show(workload.first);
  };
  for (let round = 0; round < Math.min(rounds, 3); round++) {
    await screen?.close();
    await analytics?.close();
    samples.note('open|live', await milliseconds(open));
    workload.loop(rows, workload.first);
    await plain('open', workload.first, screen!.read());
  }
  for (let round = 0; round <= rounds; round++) {
    for (const [action, queries] of Object.entries(workload.actions(round, random))) {
      const label = round > 0 ? action : 'warm-up';
      const [edits, shown] = [queries.map(() => editsOf(rows, 10, random)), [] as Shown[]];
      await screen!.show(workload.first);
      sweepYoung();
      for (const [i, query] of queries.entries()) {
        const unique = [...new Map(edits[i].map((row) => [row.id, row])).values()];
        await analytics!.replace(unique);
        samples.note(`${label}|live`, await milliseconds(() => screen!.show(query)));
        shown.push(screen!.read());
      }
      sweepYoung();
      for (const [i, query] of queries.entries()) {
        for (const row of edits[i]) rows[row.id] = row;
        await plain(label, query, shown[i]);
      }
    }
  }
  // A peer computes the screen again after an edit, which deltaset does within it.
  for (const row of name === 'deltaset' ? [] : editsOf(rows, 3, random)) {
    await screen!.show(workload.first);
    const edit = async (): Promise<unknown> => (
      await analytics!.replace([row]),
      screen!.show(workload.first)
    );
    samples.note('edit', await milliseconds(edit));
  }
  return samples.medians();
}

export function dashboard(
  name: AnalyticsName,
  size: number,
  rounds: number,
): Promise<Record<string, number>> {
  const actions = (round: number, random: (below: number) => number): Record<string, Filters[]> => {
    const length = name === 'deltaset' ? 24 : 6;
    const series = (field: (typeof RANGE_FIELDS)[number]): Filters[] =>
      Array.from({ length: length / 3 }, (_, i) => ({
        ...FIRST_FILTERS,
        [field]: FIRST_FILTERS[field].map((end) => end + (i + 1 + round / 8) * DRAG_STEPS[field]),
      }));
    let filters = FIRST_FILTERS;
    const jump = (_: unknown, i: number): Filters => {
      const field = RANGE_FIELDS[i % 3];
      const [from, to] = FIRST_FILTERS[field];
      const start = from + ((to - from) * random(1000)) / (field === 'delay' ? 5000 : 2500);
      return (filters = { ...filters, [field]: [start, start + ((to - from) * (300 + random(700))) / 1000] });
    };
    return {
      drag: RANGE_FIELDS.flatMap(series),
      jump: Array.from({ length }, jump),
      keystroke: KEYSTROKES.map((search) => ({ ...FIRST_FILTERS, search })),
    };
  };
  const open = (analytics: Analytics): ReturnType<Analytics['dashboard']> => analytics.dashboard();
  return run(
    { first: FIRST_FILTERS, open, loop: dashboardLoop, check: checkDashboard, actions },
    name,
    size,
    rounds,
  );
}

export function groupedTable(
  name: AnalyticsName,
  size: number,
  rounds: number,
): Promise<Record<string, number>> {
  const actions = (_: number, random: (below: number) => number): Record<string, TableQuery[]> => {
    const series = (change: (i: number) => Partial<TableQuery>): TableQuery[] =>
      Array.from({ length: name === 'deltaset' ? 8 : 4 }, (_, i) => ({ ...FIRST_TABLE, ...change(i) }));
    return {
      keystroke: series((i) => ({ search: KEYSTROKES[i] })),
      regroup: series((i) => ({ by: i % 2 ? 'origin' : 'hour' })),
      sort: series((i) => ({ column: i % 2 ? 'delay' : 'distance' })),
      jump: series(() => ({ offset: random(size) })),
    };
  };
  const open = (analytics: Analytics): ReturnType<Analytics['table']> => analytics.table();
  return run({ first: FIRST_TABLE, open, loop: tableLoop, check: checkTable, actions }, name, size, rounds);
}
