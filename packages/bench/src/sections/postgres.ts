import { measure } from '../processes.js';
import { type Floor, figure, floorTable, table } from '../report.js';
import type { Output, Settings } from '../settings.js';

export async function postgres({ size, runs, rounds }: Settings): Promise<Output> {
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
