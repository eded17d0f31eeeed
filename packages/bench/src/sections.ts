import { chart } from './chart.js';
import { WORKLOADS, type Workload } from './contenders/contender.js';
import { indexed, manyViews } from './indexed/section.js';
import { type Figures, measure } from './processes.js';
import { type Floor, figure, floorTable, limitTable, table, times } from './report.js';
import type { Output, Settings } from './settings.js';
import { KEYSTROKES } from './suites/actions.js';
import { GROWTH_CASES, HEADLINE } from './suites/growth-cases.js';
import { SMALL_SIZES } from './suites/small.js';
import { CONTENDER_NAMES, type ContenderName } from './suites/workload.js';
import { PATTERNS } from './suites/growth-patterns.js';
import { TABLE_NAMES } from './tables/all.js';

const TITLES: Record<Workload, string> = {
  top: 'filter, top 50',
  sort: 'filter, sort all',
  group: 'group, sum',
  join: 'inner join',
};

const MOST_AN_EDIT: Record<Workload, number> = { top: 1, sort: 2, group: 2.5, join: 2 };

async function workloads({ size, runs, match }: Settings): Promise<Output> {
  const needed: ContenderName[] = ['deltaset', 'deltaset, inspected', 'hand-written'];
  const results: { query: Workload; title: string; of: Record<string, Figures> }[] = [];
  for (const query of WORKLOADS) {
    const names = CONTENDER_NAMES.filter(
      (name) => needed.includes(name) || (match.test(name) && (name !== 'the scan' || query === 'top')),
    );
    const figures = await measure(
      names.map((name) => ['workload', name, query, size]),
      runs,
    );
    results.push({
      query,
      title: TITLES[query],
      of: Object.fromEntries(names.map((name, i) => [name, figures[i]])),
    });
  }
  const { deltaset: sorted, 'hand-written': sortedByHand } = results[WORKLOADS.indexOf('sort')].of;
  return {
    edits: floorTable('hand-written code', [
      ...results.map(({ query, title, of }): Floor => [
        `An edit: ${title}`,
        of.deltaset.medianUs,
        of['hand-written'].medianUs,
        'µs',
        MOST_AN_EDIT[query],
      ]),
      [`Load: ${TITLES.sort}`, sorted.loadMs, sortedByHand.loadMs, 'ms', 2],
    ]),
    inspected: floorTable(
      'not inspected',
      results.map(({ title, of }): Floor => [
        `An edit: ${title}`,
        of['deltaset, inspected'].medianUs,
        of.deltaset.medianUs,
        'µs',
        3,
      ]),
    ),
    workloads: table(
      ['Query and contender', 'Edit, median µs', '99th percentile', 'Load, ms', 'Bytes a row'],
      results.flatMap(({ title, of }) =>
        Object.entries(of).map(([name, f]) => [
          `${title}: ${name}`,
          ...[f.medianUs, f.p99Us, f.loadMs].map(figure),
          `${Math.round(f.bytesPerRow) || 0}`,
        ]),
      ),
    ),
    chart: chart(
      results.map(({ title, of }) => ({
        title,
        bars: Object.entries(of)
          .filter(([name]) => name !== 'deltaset, inspected')
          .map(([label, { medianUs }]) => ({ label, microseconds: medianUs })),
      })),
    ),
  };
}

const ACTIONS: [key: string, title: string, yardstick: string, most: number][] = [
  ['load', 'Load and first view', 'a Map and the scan', 2.5],
  ['open', 'Open a further view', 'the scan', 4],
  ['keystroke', 'A keystroke, the worst', 'the scan', 4],
  ['sort', 'Sort by another column', 'the scan', 4],
  ['some', 'Replace 1,000 rows', 'the scan', 1],
  ['jump', 'Jump to the middle', 'filter, sort, slice', 0.75],
  ['all', 'Replace all rows', 'the Map and the scan', 2.5],
];

/** Our time and the plain code's. Of the keystrokes, the one with the worst ratio. */
function pairOf(figures: Figures, action: string): [live: number, plain: number] {
  const keys = action === 'keystroke' ? KEYSTROKES.map((_, i) => `keystroke ${i}`) : [action];
  const pairs = keys.map((key): [number, number] => [figures[`${key}|live`], figures[`${key}|plain`]]);
  return pairs.sort(([a, b], [c, d]) => c / d - a / b)[0];
}

async function actions({ size, runs, rounds, match }: Settings): Promise<Output> {
  const names = TABLE_NAMES.filter((name) => name.startsWith('deltaset') || match.test(name));
  const tables: Figures[] = [];
  for (const name of names)
    tables.push(
      ...(await measure([['actions', name, size, rounds]], name.startsWith('deltaset') ? runs : 1)),
    );
  const [windows] = await measure([['manyWindows', size, rounds]], runs);
  const [groups] = await measure([['groupLoad', size, rounds]], runs);
  return {
    headline: floorTable('plain code', [
      ...ACTIONS.map(([key, title, yardstick, most]): Floor => [
        `${title}; against ${yardstick}`,
        ...pairOf(tables[0], key),
        'ms',
        most,
      ]),
      ['An edit under 50 windows; against their tests', windows.live, windows.plain, 'µs', 15],
      ['Load groups with sums; against a Map and a pass', groups.live, groups.plain, 'ms', 3],
    ]),
    peers: table(
      ['Action, ms', ...names],
      ACTIONS.map(([key, title]) => [
        title,
        ...tables
          .map((figures) => pairOf(figures, key)[0])
          .map((ms) => (ms === undefined ? 'cannot' : figure(ms))),
      ]),
    ),
  };
}

async function grouped({ size, runs, rounds }: Settings): Promise<Output> {
  const [f] = await measure([['grouped', size, rounds]], runs);
  return {
    grouped: floorTable('The other', [
      ['An edit, all open; against one of the fully sorted view', f.edit, f.sortedEdit, 'µs', 5],
      ['Open the busiest airport; against sorting its rows', f.unfold, f.sortGroup, 'ms', 2],
      ['Close it; against the same', f.fold, f.sortGroup, 'ms', 2],
      ['Load, all closed; against one level of `group` with `sum`', f.load, f.oneLevel, 'ms', 3],
    ]),
  };
}

async function memory({ size, runs }: Settings): Promise<Output> {
  const [[usual], [large]] = [
    await measure([['footprint', size]], runs),
    await measure([['footprint', 10 * size]], runs),
  ];
  const row = (title: string, key: string, most: string): string[] => [
    title,
    figure(usual[key]),
    figure(large[key]),
    most,
  ];
  return {
    memory: table(
      ['Rows', figure(size), figure(10 * size), 'At most'],
      [
        row('Bytes a row: a source and one window', 'first', '100'),
        row('Bytes a row: each further window', 'further', '16'),
        row('An edit, µs', 'editUs', '3 times the first'),
      ],
    ),
  };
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
  const patterns = Object.keys(PATTERNS);
  for (const [name, { cacheOnly, isLinear }] of Object.entries(GROWTH_CASES).filter(([name]) =>
    match.test(name),
  )) {
    for (const kind of cacheOnly ? (['cache'] as const) : (['list', 'cache'] as const)) {
      const [f] = await measure([['growth', name, kind, size / 2]], name === HEADLINE ? runs : 1);
      const cells = patterns.map((pattern) => {
        const [small, large, worst] = ['small', 'large', 'large worst'].map((of) => f[`${pattern}|${of}`]);
        const verdict = large > 3 * small && !isLinear ? ', not met' : '';
        return `${times(large / small)}${verdict}: ${figure(large)} (${figure(worst)})`;
      });
      rows.push([`${name}; ${kind}`, ...cells]);
      console.error(rows.at(-1)!.join(' | '));
    }
  }
  const legend =
    `The growth of a change's median cost from ${figure(size / 2)} to ${figure(5 * size)} rows, at most 3x: ` +
    'that median in µs at the larger size (and the worst).';
  return { printed: `${legend}\n\n${table(['Operators', ...patterns], rows)}` };
}

async function frames({ size, runs }: Settings): Promise<Output> {
  const rows: string[][] = [];
  for (const mode of ['deltaset', 'deltaset, grouped', 'deltaset, React', 'recompute'] as const) {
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

async function demo({ size, runs, rounds }: Settings): Promise<Output> {
  const [f] = await measure([['demo', size, rounds]], runs);
  return {
    demo: table(
      ['On the board', 'Script, median ms', 'The worst', 'At most'],
      [
        ['A keystroke', figure(f.keystroke), figure(f.keystrokeWorst), '50'],
        ['A new sort', figure(f.sort), figure(f.sortWorst), '50'],
      ],
    ),
  };
}

async function remote({ size, runs, rounds }: Settings): Promise<Output> {
  const [f] = await measure([['remote', size]], runs);
  const [w] = await measure([['worker', 5 * size, rounds]], runs);
  return {
    remote: limitTable([
      ['From an edit to a client, median ms', f.medianMs],
      ['The 95th percentile', f.p95Ms, 100],
      ['Bytes sent for each row that enters or changes in a window', f.bytesARow],
      ['Bytes sent to a client for each edit', f.bytesAnEdit],
      ['For scale, the bytes of one row as JSON', f.rowBytes],
      ['Held for a stalled reader, MB', f.stalledMb, 4],
      ['The worker page: main-thread tasks over 50 ms', w.longTasks, 0],
      ['The worker page: from a keystroke to its rows, median ms', w.waitMs],
    ]),
  };
}

async function crowd({ size, runs }: Settings): Promise<Output> {
  const [f] = await measure([['crowd', size]], runs);
  return {
    crowd: limitTable([
      ['From an edit to a client, median ms', f.medianMs],
      ['The 95th percentile', f.p95Ms, 50],
      ['The 99th, while one more steers an unindexed view 60 times a second', f.steer, 100],
      ['The 99th, while it asks for all rows, and `maxRows` refuses them', f.askBounded, 100],
      ['The 99th, while it asks for all rows, and is sent them', f.askForAll, 100],
      ['The 99th, while it opens 1,000 unindexed views', f.openMany, 100],
      ['After a restart, seconds until all are live, with three views each', f.restartS, 15],
      ['Connections cut, in all of that', f.cuts, 0],
    ]),
  };
}

async function postgres({ size, runs, rounds }: Settings): Promise<Output> {
  const [usual] = await measure([['snapshot', size, rounds]], runs);
  const [large] = await measure([['snapshot', 10 * size, Math.min(rounds, 3)]], 1);
  const [f] = await measure([['following', size, Math.min(rounds, 3)]], runs);
  const follow = (rows: number, commits: string): Floor => [
    `Follow a row, in commits of ${commits}; against the library with an empty handler`,
    f[`ours ${rows}`],
    f[`library ${rows}`],
    'µs',
    2,
  ];
  return {
    postgres: `${floorTable('The other', [
      [`The snapshot of ${figure(size)} rows; against \`select *\``, usual.snapshot, usual.select, 'ms', 2],
      follow(1, 'one'),
      follow(1000, '1,000'),
      [
        '`caughtUp()` on an idle server; against a commit reaching a client',
        f.caughtUpMs,
        f.medianMs,
        'ms',
        3,
      ],
    ])}\n\nFrom a commit to a client's window: a median of ${figure(f.medianMs)} ms, and a 99th percentile of ${figure(f.p99Ms)} ms.`,
    scaling: table(
      ['Rows', figure(size), figure(10 * size)],
      [
        ['Heap, rows included, MB', figure(usual.mb), figure(large.mb)],
        ['From the start to `ready`, s', figure(usual.snapshot / 1000), figure(large.snapshot / 1000)],
      ],
    ),
  };
}

async function writes({ size, runs, rounds }: Settings): Promise<Output> {
  const [idle] = await measure([['idleWrites', size, rounds]], runs);
  const [f] = await measure([['pendingWrites', size, rounds]], 1);
  const both = (step: string, title: string): Floor[] => [
    [
      `${title} at ${figure(10 * size)} rows; against ${figure(size)}`,
      f[`${step} large`],
      f[`${step} usual`],
      'µs',
      1.5,
    ],
    [
      `${title} beside 1,000 that are pending; against none`,
      f[`${step} crowded`],
      f[`${step} usual`],
      'µs',
      1.5,
    ],
  ];
  return {
    writes: `${floorTable('The other', [
      [
        'An edit under `withWrites` and a window; against the window alone',
        idle.under,
        idle.plain,
        'µs',
        1.5,
      ],
      ...both('show', 'Show a write'),
      ...both('drop', 'Drop a write'),
    ])}\n\nWith nothing pending, \`withWrites\` takes ${figure(idle.bytes)} bytes a row.`,
  };
}

export const SECTIONS = {
  actions,
  indexed,
  views: manyViews,
  memory,
  workloads,
  grouped,
  small,
  growth,
  frames,
  demo,
  remote,
  crowd,
  postgres,
  writes,
};
