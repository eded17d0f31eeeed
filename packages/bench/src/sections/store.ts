import { measure } from '../processes.js';
import { figure, floorTable, table, times } from '../report.js';
import type { Output, Settings } from '../settings.js';

export async function store({ size, runs }: Settings): Promise<Output> {
  const names = ['store', 'cache', 'tanstack'] as const;
  const [ours, cache, peer] = await measure(
    names.map((name) => ['loading', name, size]),
    runs,
  );
  const [{ early, late }] = await measure([['churn', size]], 1);
  const row = (title: string, name: string, unit: string, most: number): string[] => [
    title,
    ...[ours, cache, peer].map((figures) => `${figure(figures[name])} ${unit}`),
    times(ours[name] / cache[name]),
    `${times(most)}${ours[name] / cache[name] > most ? ', not met' : ''}`,
  ];
  const rows = [
    row('A first load; the cache by `addOrUpdateMany`', 'firstLoad', 'ms', 2),
    row('A reload in which 1% has changed; the cache by `editDiff`', 'reload', 'ms', 2),
    row('A push of one row', 'push', 'µs', 3),
    row('Memory a row, with the row', 'bytes', 'B', 1 + 60 / cache.bytes),
  ];
  return {
    store: `${table(['', 'A store', 'A cache', 'TanStack DB', 'Store to cache', 'At most'], rows)}

A table of 1,000 rows holds ${figure(early / 1e6)} MB after ${figure(size / 2)} pushes and as many removals, and ${figure(late / 1e6)} MB after ${figure(5 * size)}.`,
  };
}

export async function storage({ size }: Settings): Promise<Output> {
  const [f] = await measure([['storage', size]], 1);
  return {
    storage: `${floorTable('The other', [
      ['A second start; against `JSON.parse` and a cache’s load', f.secondStart, f.parseAndLoad, 'ms', 3],
      ['Store and confirm a write; against a tenth of the rows', f.writeAll, f.writeTenth, 'ms', 1.5],
      [
        `The database after ${figure(size / 2)} edits; against its first size`,
        f.laterBytes / 1e6,
        f.firstBytes / 1e6,
        'MB',
        2,
      ],
      [
        'Its records in use, as JSON; against the same at first',
        f.laterInUse / 1e6,
        f.firstInUse / 1e6,
        'MB',
        2,
      ],
    ])}

The longest task takes ${figure(f.storingTask)} ms while all rows are stored, and ${figure(f.foldingTask)} ms while those edits are stored and folded.`,
  };
}
