import { ANALYTICS_NAMES } from '../analytics/actions.js';
import { type Figures, measure } from '../processes.js';
import { figure, table, times } from '../report.js';
import type { Output, Settings } from '../settings.js';

type Suite = 'dashboard' | 'groupedTable';

const ACTIONS: [suite: Suite, key: string, title: string, most?: number][] = [
  ['dashboard', 'drag', 'Dashboard: drag a range by a small step', 0.2],
  ['dashboard', 'jump', 'Dashboard: jump to another range', 0.4],
  ['dashboard', 'keystroke', 'Dashboard: a keystroke', 0.5],
  ['dashboard', 'open', 'Dashboard: open it, with no field read yet', 25],
  ['groupedTable', 'keystroke', 'Table: a keystroke', 0.25],
  ['groupedTable', 'regroup', 'Table: group by another field', 0.25],
  ['groupedTable', 'sort', 'Table: a new sort', 0.1],
  ['groupedTable', 'jump', 'Table: a far jump', 0.1],
  ['groupedTable', 'open', 'Table: open it, with no field read yet'],
];

const limit = (ratio: number, most: number | undefined): string =>
  most === undefined ? '' : `${times(most)}${ratio > most ? ', not met' : ''}`;

export async function dashboards({ size, runs, rounds, match }: Settings): Promise<Output> {
  const names = ANALYTICS_NAMES.filter((name) => name === 'deltaset' || match.test(name));
  const tables: string[] = [];
  const edits: Figures[] = [];
  for (const rows of [size, 10 * size]) {
    const isUsual = rows === size;
    const all: Record<Suite, Figures>[] = [];
    for (const name of names) {
      const [processes, turns] = name === 'deltaset' ? [isUsual ? runs : 1, rounds] : [1, 1];
      const [dashboard] = await measure([['dashboard', name, rows, turns]], processes);
      const [groupedTable] = await measure([['groupedTable', name, rows, turns]], processes);
      all.push({ dashboard, groupedTable });
    }
    const [edit] = await measure([['totalsEdits', rows, rounds]], isUsual ? runs : 1);
    edits.push(edit);
    const actionRows = ACTIONS.map(([suite, key, title, most]) => {
      const ratios = all.map((each) => each[suite][`${key}|live`] / each[suite][`${key}|plain`]);
      return [
        title,
        `${figure(all[0][suite][`${key}|live`])} ms`,
        ...ratios.map(times),
        limit(ratios[0], most),
      ];
    });
    const editRow = (title: string, suite: Suite, ours: number, most: number): string[] => [
      `${title}: one edit, compared with one under an ordinary window`,
      `${figure(ours)} µs`,
      times(ours / edit.ordinary),
      ...all.slice(1).map((each) => times((1000 * each[suite].edit) / edit.ordinary)),
      limit(ours / edit.ordinary, most),
    ];
    tables.push(
      table(
        [`${figure(rows)} rows, compared with the loop`, "deltaset's time", ...names, 'At most'],
        [
          ...actionRows,
          editRow('Dashboard', 'dashboard', edit.dashboard, 8),
          editRow('Table', 'groupedTable', edit.table, 6),
        ],
      ),
    );
  }
  const both = (title: string, key: string, most: string, unit = 1): string[] => [
    title,
    ...edits.map((each) => figure(each[key] / unit)),
    most,
  ];
  return {
    dashboards: tables.join('\n\n'),
    'totals-memory': table(
      ['Rows', figure(size), figure(10 * size), 'At most'],
      [
        both("Bytes a row for the dashboard's index and views", 'dashboard|bytes', 'no more at ten times'),
        both("Bytes a row for the table's", 'table|bytes', 'no more at ten times'),
        both("kB for one owner's totals, among up to 10,000", 'owners|bytes', '', 1000),
        both("Open one owner's totals, µs", 'owners|open', '3 times the first'),
        both("An edit of an owner's row, µs", 'owners', '3 times the first'),
      ],
    ),
  };
}
