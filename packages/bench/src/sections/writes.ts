import { measure } from '../processes.js';
import { type Floor, figure, floorTable } from '../report.js';
import type { Output, Settings } from '../settings.js';

export async function writes({ size, runs, rounds }: Settings): Promise<Output> {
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
