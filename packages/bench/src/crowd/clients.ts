// A thread of clients. It answers each message, which names one of its methods, when that is done.
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { type ListChangeSet, bind } from 'deltaset';
import { type RemoteViews, connectViews } from 'deltaset/remote';
import { BehaviorSubject, type Observable, filter, firstValueFrom, tap } from 'rxjs';
import { WebSocket } from 'ws';
import { wallClock } from '../measure.js';
import type { CrowdViews, StampedRow } from './views.js';

const { url, searches } = workerData as { url: string; searches: string[] };
const remotes: RemoteViews<CrowdViews>[] = [];
const windows = searches.map((): StampedRow[] => []);
const latencies: number[] = [];
let [cuts, isCounting] = [0, true];

function connect(path: string): RemoteViews<CrowdViews> {
  let isGreeted = false;
  const open = (): WebSocket => {
    isGreeted = false;
    return new WebSocket(url + path).once('message', () => (isGreeted = true));
  };
  const onDisconnect = (reason: string): unknown =>
    isGreeted && reason !== 'the server has stopped' && cuts++;
  return connectViews<CrowdViews>(open, { onDisconnect });
}

function note({ initial, changes }: ListChangeSet<StampedRow>): void {
  const stamps = changes.flatMap((change) =>
    change.reason === 'add' || change.reason === 'replace' ? [change.item.at] : [],
  );
  if (isCounting && !initial && stamps.length > 0) latencies.push(wallClock() - Math.min(...stamps));
}

/** Keeps a view open, and resolves at its first state. */
const opened = (view: Observable<unknown>): Promise<void> =>
  new Promise((resolve, reject) => view.subscribe({ next: () => resolve(), error: reject }));

const allAre = (wanted: string): Promise<unknown> =>
  Promise.all(remotes.map(({ status }) => firstValueFrom(status.pipe(filter((now) => now === wanted)))));

/** A greedy client is given up after this long. */
const PATIENCE_MS = 20_000;

async function alone(use: (remote: RemoteViews<CrowdViews>) => Promise<unknown>[], path = ''): Promise<void> {
  using remote = connect(path);
  await Promise.race([Promise.all(use(remote)), sleep(PATIENCE_MS)]);
}

function expectBound(error: Error): void {
  if (!error.message.includes('maxRows')) throw error;
}

const methods = {
  async start(): Promise<void> {
    remotes.push(...searches.map(() => connect('')));
    await Promise.all(
      remotes.map((remote, i) => opened(remote.view('rows', searches[i]).pipe(tap(note), bind(windows[i])))),
    );
  },
  async openTwoMore(): Promise<void> {
    isCounting = false;
    await Promise.all(
      remotes.flatMap((remote, i) => [
        opened(remote.view('count', searches[i])),
        opened(remote.view('labels', searches[i])),
      ]),
    );
  },
  allStale: () => allAre('stale').then(() => {}),
  allLive: () => allAre('live').then(() => {}),
  takeLatencies: (): number[] => latencies.splice(0),
  report: () => ({ windows, cuts }),
  openMany: () => alone((remote) => searches.map((search) => opened(remote.view('unindexed', search)))),
  askBounded: () => alone((remote) => [opened(remote.view('all')).catch(expectBound)], '/bounded'),
  askForAll: () => alone((remote) => [opened(remote.view('all'))]),
  steer: () =>
    alone((remote) => {
      const search = new BehaviorSubject('');
      const steering = async (): Promise<void> => {
        for (const text of searches.slice(0, 300)) await sleep(1000 / 60, search.next(text));
      };
      return [opened(remote.view('unindexed', search)), steering()];
    }),
};

export type Methods = typeof methods;
parentPort!.on('message', async (name: keyof Methods) => parentPort!.postMessage(await methods[name]()));
