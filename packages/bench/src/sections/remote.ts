import { measure } from '../processes.js';
import { limitTable } from '../report.js';
import type { Output, Settings } from '../settings.js';

export async function remote({ size, runs, rounds }: Settings): Promise<Output> {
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

export async function crowd({ size, runs }: Settings): Promise<Output> {
  const [f] = await measure([['crowd', size]], runs);
  return {
    crowd: limitTable([
      ['From an edit to a client, median ms', f.medianMs],
      ['The 95th percentile', f.p95Ms, 50],
      ['The 99th, while one more changes an unindexed view’s search 60 times a second', f.steer, 100],
      ['The 99th, while it asks for all rows, and `maxRows` refuses them', f.askBounded, 100],
      ['The 99th, while it asks for all rows, and is sent them', f.askForAll, 100],
      ['The 99th, while it opens 1,000 unindexed views', f.openMany, 100],
      ['After a restart, seconds until all are live, with three views each', f.restartS, 15],
      ['Connections cut, in all of that', f.cuts, 0],
    ]),
  };
}

export async function audience({ size }: Settings): Promise<Output> {
  const [f] = await measure([['audience', size]], 1);
  return {
    audience: limitTable([
      ['300 clients on one window: the cores that the server uses', f['window|cores'], 0.6],
      ['The same: from the last edit to the last client, ms', f['window|behindMs'], 500],
      ['The same clients on a quiet server: from a lone edit to the last client, median ms', f.lone],
      [
        '50 such clients beside a greedy one: from an edit to a client, 99th percentile, ms',
        f['greedy|p99Ms'],
        100,
      ],
      ['The queries that the greedy client was served meanwhile', f.dearQueries],
      [
        '1,000 clients on one dashboard: from an edit to a client, 95th percentile, ms',
        f['dashboard|p95Ms'],
        250,
      ],
      ['The same: the cores that the server uses', f['dashboard|cores']],
    ]),
  };
}
