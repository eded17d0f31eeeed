import { chart } from './chart.js';
import { WORKLOADS, type Workload } from './contenders/contender.js';
import { type Figures, measure } from './processes.js';
import { figure, table, times } from './report.js';
import { GROWTH_CASES, HEADLINE } from './suites/growth-cases.js';
import { SMALL_SIZES } from './suites/small.js';
import { CONTENDER_NAMES, type ContenderName } from './suites/workload.js';

export interface Settings {
  /** The number of flights; growth is measured at half of this and at five times this. */
  size: number;
  runs: number;
  /** Only the contenders or growth cases whose name matches. */
  match: RegExp;
}

/** Named blocks of Markdown, and the chart. */
export type Output = Record<string, string>;

const TITLES: Record<Workload, string> = {
  top: 'filter, top 50',
  sort: 'filter, sort all',
  group: 'group, sum',
  join: 'inner join',
};

async function workloads({ size, runs, match }: Settings): Promise<Output> {
  const needed: ContenderName[] = ['deltaset', 'hand-written', 'db-ivm'];
  const names = CONTENDER_NAMES.filter((name) => needed.includes(name) || match.test(name));
  const results: { title: string; of: Record<string, Figures> }[] = [];
  for (const query of WORKLOADS) {
    const figures = await measure(
      names.map((name) => ['workload', name, query, size]),
      runs,
    );
    results.push({
      title: TITLES[query],
      of: Object.fromEntries(names.map((name, i) => [name, figures[i]])),
    });
  }
  return {
    headline: table(
      ['Query', 'An edit', 'Faster than db-ivm', 'Time against hand-written', 'Load faster than db-ivm'],
      results.map(({ title, of: { deltaset, 'db-ivm': peer, 'hand-written': hand } }) => [
        title,
        `${figure(deltaset.medianUs)} µs`,
        times(peer.medianUs / deltaset.medianUs),
        times(deltaset.medianUs / hand.medianUs),
        times(peer.loadMs / deltaset.loadMs),
      ]),
    ),
    runs: `Each contender runs in its own process, ${runs} times, and each figure is the median of those.`,
    workloads: table(
      [
        'Query and contender',
        'Edit, median µs',
        'Mean',
        '99th percentile',
        'Load, ms',
        'Bytes a row',
        'Kept after',
      ],
      results.flatMap(({ title, of }) =>
        Object.entries(of).map(([name, f]) => [
          `${title}: ${name}`,
          ...[f.medianUs, f.meanUs, f.p99Us, f.loadMs].map(figure),
          ...[f.bytesPerRow, f.bytesKept].map((bytes) => `${Math.round(bytes) || 0}`),
        ]),
      ),
    ),
    chart: chart(
      results.map(({ title, of }) => ({
        title,
        bars: names.map((label) => ({ label, microseconds: of[label].medianUs })),
      })),
    ),
  };
}

async function interactions({ size, runs }: Settings): Promise<Output> {
  const [figures] = await measure([['interactions', size]], runs);
  const names = new Set(Object.keys(figures).map((key) => key.split('|')[0]));
  const rows = Array.from(names, (name) => {
    const [live, plain] = [figures[`${name}|live`], figures[`${name}|plain`]];
    return [name, figure(live), figure(plain), times(live / plain)];
  });
  return { interactions: table(['Action', 'deltaset, ms', 'Recompute, ms', 'Time against recompute'], rows) };
}

async function small({ size, runs }: Settings): Promise<Output> {
  const [figures] = await measure([['small', size / 10]], runs);
  const rows = SMALL_SIZES.map((n) => [
    `${n}`,
    ...['create', 'edit', 'recompute'].map((what) => figure(figures[`${n}|${what}`])),
  ]);
  const wins = SMALL_SIZES.find((n) => figures[`${n}|edit`] < figures[`${n}|recompute`]);
  const verdict = wins
    ? `Of these sizes, ${wins} rows is the first at which an edit beats a recompute.`
    : 'An edit beats a recompute at none of these sizes.';
  return {
    small: `${table(['Rows', 'Create and subscribe, µs', 'Edit, µs', 'Recompute, µs'], rows)}\n\n${verdict}`,
  };
}

async function growth({ size, runs, match }: Settings): Promise<Output> {
  const rows: string[][] = [];
  for (const [name, { cacheOnly }] of Object.entries(GROWTH_CASES).filter(([name]) => match.test(name))) {
    const cellsFor = async (kind: 'list' | 'cache'): Promise<string[]> => {
      const [{ smallUs, largeUs }] = await measure(
        [['growth', name, kind, size / 2]],
        name === HEADLINE ? runs : 1,
      );
      return [`${figure(smallUs)} → ${figure(largeUs)}`, times(largeUs / smallUs)];
    };
    rows.push([name, ...(cacheOnly ? ['', ''] : await cellsFor('list')), ...(await cellsFor('cache'))]);
    console.error(rows.at(-1)!.join('  '));
  }
  return { growth: table(['Operators', 'List, µs', 'Growth', 'Cache, µs', 'Growth'], rows) };
}

async function frames({ size, runs }: Settings): Promise<Output> {
  const rows: string[][] = [];
  for (const mode of ['deltaset', 'recompute'] as const) {
    const [f] = await measure([['frames', mode, size]], runs);
    const name = `${mode}, Chromium ${f.chromium}`;
    rows.push([
      name,
      figure(f.medianMs),
      figure(f.p95Ms),
      `${Math.round(100 * f.under4Ms)}%`,
      figure(f.perSecond),
    ]);
  }
  return {
    frames: table(
      ['Table', 'Script a frame, median ms', '95th percentile', 'Frames under 4 ms', 'Frames a second'],
      rows,
    ),
  };
}

export const SECTIONS = { workloads, interactions, small, growth, frames };
