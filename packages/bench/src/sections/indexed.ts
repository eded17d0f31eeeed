import { measure } from '../processes.js';
import { type Floor, figure, floorTable, table } from '../report.js';
import type { Output, Settings } from '../settings.js';
import { ROWS_AN_OWNER } from '../indexed/data.js';
import { MANY_VIEWS } from '../indexed/many-views.js';

const QUERIES: [key: string, title: string, most: number][] = [
  ['open', 'Open a view', 0.4],
  ['codes', 'A keystroke in airport codes', 0.5],
  ['letter', 'A keystroke in the notes, one letter', 0.75],
  ['pair', 'The same, two letters', 0.75],
  ['word', 'The same, three to five', 0.5],
  ['ranges', '`in` and two ranges, on three fields', 0.6],
  ['order', 'A new order, by a number', 0.6],
  ['owner', "Open one owner's view", 0.05],
  ['cold owner', 'The same, straight after a scan has emptied the caches', 0.05],
  ['facets', 'Three facets follow a keystroke; against one counting loop', 1],
  ['countBy', 'The `countBy` operator loads; against one counting loop', 3],
];

const FIRST_QUERIES: typeof QUERIES = [
  ['order', 'The first order by a number', 10],
  ['open', 'The first range on a number', 10],
  ['codes', 'The first search in codes', 10],
  ['owner', 'The first equality on owners', 10],
  ['second owner', 'The second, which makes their dictionary', 10],
  ['word', 'The first search in the notes', 40],
];

export async function indexed({ size, runs, rounds }: Settings): Promise<Output> {
  const [warm] = await measure([['indexQueries', size, rounds]], runs);
  const [first] = await measure([['firstQueries', size, rounds]], runs);
  const [edit] = await measure([['indexEdits', size, rounds]], runs);
  const [usual] = await measure([['indexFootprint', size]], runs);
  const [large] = await measure([['indexFootprint', 10 * size]], 1);
  const floors = (figures: Record<string, number>, rows: typeof QUERIES): Floor[] =>
    rows.map(([key, title, most]) => [title, figures[`${key}|live`], figures[`${key}|plain`], 'ms', most]);
  const both = (title: string, key: string, most: string, unit = 1): string[] => [
    title,
    figure(usual[key] / unit),
    figure(large[key] / unit),
    most,
  ];
  return {
    queries: floorTable('the scan', [...floors(warm, QUERIES), ...floors(first, FIRST_QUERIES)]),
    'index-edits': floorTable('one ordinary window', [
      ['An edit under one indexed window', edit.one, edit.ordinary, 'µs', 3],
      [`Under ${figure(size / ROWS_AN_OWNER)} owners' windows`, edit.owners, edit.ordinary, 'µs', 15],
      [`Under ${figure(size / 200)} different searches in the notes`, edit.searches, edit.ordinary, 'µs', 50],
    ]),
    'index-memory': table(
      ['Rows', figure(size), figure(10 * size), 'At most'],
      [
        both('Bytes a row: the index itself', 'index', ''),
        both('A number that is sorted by', 'delay', '32'),
        both('Codes that are searched', 'origin', '32'),
        both('Owners, for equalities', 'owner', '32'),
        both('Notes that are searched', 'note', '32'),
        both("kB for an owner's view", 'view', '16', 1000),
        both('Open one, µs', 'openUs', '3 times the first'),
        both('An edit, µs', 'editUs', '3 times the first'),
      ],
    ),
  };
}

export async function manyViews({ size, match }: Settings): Promise<Output> {
  const names = MANY_VIEWS.filter((name) => name.startsWith('deltaset') || match.test(name));
  const all: Record<string, number>[] = [];
  for (const name of names) all.push(...(await measure([['manyViews', name, size]], 1)));
  const count = figure(size / 200);
  const titles = {
    'owners|open': `Open one of ${count} owners' views`,
    'owners|edit': 'An edit under them',
    'searches|open': `Open one of ${count} searches in the notes`,
    'searches|edit': 'An edit under those',
  };
  return {
    'many-views': table(
      ['Median, µs', ...names],
      Object.entries(titles).map(([key, title]) => [title, ...all.map((f) => figure(f[key]))]),
    ),
  };
}
