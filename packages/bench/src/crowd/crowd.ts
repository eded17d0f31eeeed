import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { SourceCache } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import { WebSocketServer } from 'ws';
import { type NotedRow, loadNotedRows } from '../indexed/data.js';
import { differentSearches } from '../indexed/edits.js';
import { inNotes, newScan } from '../indexed/windows.js';
import { checkView, quantile, wallClock } from '../measure.js';
import { randomFrom } from '../rows.js';
import type { Methods } from './clients.js';
import { crowdViews } from './views.js';

const ROWS_A_CLIENT = 200;
const EDITS_A_MS = 1;
/** Edits that are overdue yield after this long, as a feed's would. Their latency still counts from when they were due. */
const LONGEST_RUN_MS = 50;

interface Thread {
  call<Name extends keyof Methods>(name: Name): Promise<Awaited<ReturnType<Methods[Name]>>>;
  end(): Promise<unknown>;
}

function threadOf(url: string, searches: string[]): Thread {
  const worker = new Worker(new URL('crowd/clients.js', import.meta.url), { workerData: { url, searches } });
  return {
    call: async (name) => (worker.postMessage(name), (await once(worker, 'message'))[0]),
    end: () => worker.terminate(),
  };
}

/** Many clients with a search each, while edits come at a fixed rate: alone, beside a greedy one, and through a restart. */
export async function crowd(size: number): Promise<Record<string, number>> {
  const [rows, random, figures] = [loadNotedRows(size), randomFrom(3), {} as Record<string, number>];
  const searches = differentSearches(rows, size / ROWS_A_CLIENT);
  const leastMs = size < 100_000 ? 300 : 5000;
  let [source, at] = [new SourceCache((row: NotedRow) => row.key), 0];

  async function startServer(port: number): Promise<{ port: number; stop(): void }> {
    const own = (source = new SourceCache((row: NotedRow) => row.key, rows));
    const views = crowdViews(own, () => at);
    const [server, bounded] = [serveViews(views), serveViews(views, { maxRows: size / 20 })];
    const sockets = new WebSocketServer({ host: '127.0.0.1', port, backlog: 2048 });
    sockets.on('connection', (socket, { url }) => (url === '/bounded' ? bounded : server).accept(socket));
    await once(sockets, 'listening');
    return {
      port: (sockets.address() as AddressInfo).port,
      stop: () => (server.dispose(), sockets.close(), own.dispose()),
    };
  }

  async function underEdits<R>(work: Promise<R>): Promise<R> {
    let isOver = false;
    const result = work.finally(() => (isOver = true));
    for (let [done, began] = [0, wallClock()]; !isOver; await sleep(1)) {
      for (
        const now = wallClock();
        began + done / EDITS_A_MS <= now && wallClock() < now + LONGEST_RUN_MS;
        done++
      ) {
        const id = random(size);
        at = began + done / EDITS_A_MS;
        source.addOrUpdate((rows[id] = { ...rows[id], delay: rows[random(size)].delay }));
      }
    }
    return result;
  }

  const server = await startServer(0);
  const url = `ws://127.0.0.1:${server.port}`;
  const [clients, greedy] = [threadOf(url, searches), threadOf(url, searches)];
  const latencies = async (): Promise<number[]> => (await sleep(300), clients.call('takeLatencies'));
  async function checkWindows(): Promise<number> {
    await sleep(1000);
    const [{ windows, cuts }, scan] = [await clients.call('report'), newScan()];
    const plain = (items: readonly NotedRow[]): unknown[] => items.map(({ id, delay }) => [id, delay]);
    for (const [i, search] of searches.entries()) {
      checkView(`the window for ${search}`, plain(windows[i]), plain(scan(rows, inNotes(search)).items));
      await sleep(0);
    }
    return cuts;
  }

  await clients.call('start');
  await underEdits(sleep(2 * leastMs));
  const usual = await latencies();
  [figures.medianMs, figures.p95Ms] = [quantile(usual, 0.5), quantile(usual, 0.95)];
  for (const name of ['steer', 'askBounded', 'askForAll', 'openMany'] as const) {
    await underEdits(Promise.all([greedy.call(name), sleep(leastMs)]));
    figures[name] = quantile(await latencies(), 0.99);
  }
  await greedy.end();

  await clients.call('openTwoMore');
  server.stop();
  await clients.call('allStale');
  await startServer(server.port);
  const began = wallClock();
  await underEdits(clients.call('allLive'));
  figures.restartS = (wallClock() - began) / 1000;
  figures.cuts = await checkWindows();
  await clients.end();
  return figures;
}
