import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SourceCache } from 'deltaset';
import { serveIndex, serveViews } from 'deltaset/remote';
import { WebSocketServer } from 'ws';
import { loadFareRows } from '../analytics/workload.js';
import { loadNotedRows } from '../indexed/data.js';
import { median, wallClock } from '../measure.js';
import { randomFrom } from '../rows.js';
import type { Methods } from './audience-clients.js';
import { type StampedRow, indexOf } from './screens.js';

interface Clients extends Disposable {
  call<Name extends keyof Methods>(
    name: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>>;
}

function startClients(url: string): Clients {
  const child = fork(new URL('audience/audience-clients.js', import.meta.url), [url], { execArgv: [] });
  child.once('exit', (code) => code && process.exit(code));
  return {
    async call(name, ...args) {
      child.send([name, ...args]);
      return (await once(child, 'message'))[0][0];
    },
    [Symbol.dispose]: () => child.disconnect(),
  };
}

/** Many clients in another process watch one screen of a served index, while 1,000 edits a second all change it. */
export async function audience(size: number): Promise<Record<string, number>> {
  const [notes, random] = [loadNotedRows(size), randomFrom(5)];
  const rows = loadFareRows(size).map((row, id): StampedRow => ({ ...row, note: notes[id].note, at: 0 }));
  notes.length = 0;
  const [scale, durationMs] = size < 100_000 ? [0.01, 300] : [1, 10_000];
  const source = new SourceCache((row: StampedRow) => row.key, rows);
  const server = serveViews({ flights: serveIndex(indexOf(source)) });
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  sockets.on('connection', (socket) => server.accept(socket));
  await once(sockets, 'listening');
  const url = `ws://127.0.0.1:${(sockets.address() as AddressInfo).port}`;

  function edit(at: number): number {
    const [row, { delay, fare }] = [rows[random(size)], rows[random(size)]];
    source.addOrUpdate((rows[row.id] = { ...row, delay, fare, at }));
    return at;
  }

  /** Edits once a millisecond until some work is done. Each edit's latency counts from when it was due. */
  async function underEdits(clients: Clients, work: () => Promise<unknown>): Promise<Record<string, number>> {
    await clients.call('begin', wallClock());
    const [began, cpuBefore] = [wallClock(), process.cpuUsage()];
    let [due, isOver] = [began, false];
    void work().then(() => (isOver = true));
    for (; !isOver; await sleep(1)) for (const now = wallClock(); due <= now; due++) edit(due);
    const { user, system } = process.cpuUsage(cpuBefore);
    const cores = (user + system) / 1000 / (wallClock() - began);
    return { cores, ...(await clients.call('report', due - 1)) };
  }

  const figures: Record<string, number> = {};
  const note = (prefix: string, measured: Record<string, number>): void =>
    Object.entries(measured).forEach(([name, value]) => (figures[`${prefix}|${name}`] = value));
  {
    using clients = startClients(url);
    await clients.call('watch', 'window', 300 * scale, 1);
    await underEdits(clients, () => sleep(durationMs / 5));
    note('window', await underEdits(clients, () => sleep(durationMs)));
    const lone: number[] = [];
    for (let n = 0; n < 9; n++) {
      await sleep(durationMs / 20);
      await clients.call('begin', wallClock());
      lone.push((await clients.call('report', edit(wallClock()))).behindMs);
    }
    figures.lone = median(lone);
  }
  {
    using clients = startClients(url);
    await clients.call('watch', 'window', Math.ceil(50 * scale), 1);
    using greedy = startClients(url);
    await greedy.call('probe');
    const beGreedy = async (): Promise<number> =>
      (figures.dearQueries = await greedy.call('beGreedy', durationMs));
    note('greedy', await underEdits(clients, beGreedy));
  }
  using clients = startClients(url);
  await clients.call('watch', 'dashboard', 1000 * scale, 25);
  await underEdits(clients, () => sleep(durationMs / 5));
  note('dashboard', await underEdits(clients, () => sleep(durationMs)));
  return figures;
}
