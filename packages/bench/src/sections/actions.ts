import { type Figures, measure } from '../processes.js';
import { type Floor, figure, floorTable, table } from '../report.js';
import type { Output, Settings } from '../settings.js';
import { KEYSTROKES } from '../suites/actions.js';
import { TABLE_NAMES } from '../tables/all.js';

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

export async function actions({ size, runs, rounds, match }: Settings): Promise<Output> {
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

export async function grouped({ size, runs, rounds }: Settings): Promise<Output> {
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
