import { once } from 'node:events';
import type { AddressInfo, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { SourceCache, filter, toCollection, transform, virtualize } from 'deltaset';
import { connectViews, serveViews } from 'deltaset/remote';
import { type Observable, firstValueFrom, map, shareReplay, filter as when } from 'rxjs';
import { WebSocket, WebSocketServer } from 'ws';
import { loadRows } from '../data.js';
import { checkView, heapBytes, quantile, wallClock } from '../measure.js';
import { type Row, byDelayThenId, randomFrom } from '../rows.js';

export interface Query {
  search: string;
  offset: number;
  size: number;
}

/** `at` is when the edit that brought the row into its window was due. */
export type StampedRow = Row & { at: number };

const CLIENTS = 200;
const EDITS_A_MS = 1;

const isFound = (search: string) => (row: Row) => row.origin.startsWith(search);

/** Clients over WebSockets, each with its own search and window, while single edits come at a fixed rate. */
export async function remote(size: number): Promise<Record<string, number>> {
  const rows = loadRows(size);
  const source = new SourceCache((row: Row) => row.id, rows);
  let at = 0;
  const views = {
    rows: (args: Observable<Query>) =>
      source.connect().pipe(
        filter(args.pipe(map(({ search }) => isFound(search)))),
        virtualize(args, byDelayThenId),
        transform((row): StampedRow => ({ ...row, at })),
      ),
  };
  const server = serveViews(views, { heartbeatMs: 600_000 });
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  const wires: Socket[] = [];
  sockets.on('connection', (socket, request) => (wires.push(request.socket), server.accept(socket)));
  await once(sockets, 'listening');
  const url = `ws://127.0.0.1:${(sockets.address() as AddressInfo).port}`;
  const bytesSent = (): number => wires.reduce((sum, { bytesWritten }) => sum + bytesWritten, 0);

  const random = randomFrom(3);
  const queries = Array.from({ length: CLIENTS }, (_, i) => ({
    search: rows[random(size)].origin.slice(0, 1 + (i % 3)),
    offset: random(size / 1000),
    size: 40,
  }));
  const clients = new Worker(new URL('suites/remote-clients.js', import.meta.url), {
    workerData: { url, queries },
  });
  await once(clients, 'message');

  const edits = size < 100_000 ? 500 : 20_000;
  const [began, bytesBefore] = [wallClock(), bytesSent()];
  for (let done = 0; done < edits; await sleep(1)) {
    for (const now = wallClock(); done < edits && (at = began + done / EDITS_A_MS) <= now; done++)
      source.addOrUpdate({ ...rows[random(size)], delay: rows[random(size)].delay });
  }
  await sleep(1000);
  const bytes = bytesSent() - bytesBefore;
  clients.postMessage('report');
  const [{ latencies, rowsChanged, windows }] = (await once(clients, 'message')) as [
    { latencies: number[]; rowsChanged: number; windows: StampedRow[][] },
  ];
  const sorted = [...source.items].sort(byDelayThenId);
  const plain = ({ id, delay }: Row): number[] => [id, delay];
  checkView(
    'remote windows',
    windows.map((window) => window.map(plain)),
    queries.map((q) =>
      sorted
        .filter(isFound(q.search))
        .slice(q.offset, q.offset + q.size)
        .map(plain),
    ),
  );
  await clients.terminate();
  const allGone = async (): Promise<void> => {
    while (server.connections > 0) await sleep(10);
  };
  await allGone();

  // A reader of 1,000 rows stops reading, and every edit is to one of them.
  const socket = new WebSocket(url);
  const reader = connectViews<typeof views>(() => socket);
  const stalled = reader
    .view('rows', { search: '', offset: 0, size: 1000 })
    .pipe(toCollection(), shareReplay(1));
  await firstValueFrom(stalled);
  socket.pause();
  for (at = 1; at <= 5 * edits; at++) source.addOrUpdate({ ...sorted[at % 1000], delay: 10_000 + at });
  const heapWhileStalled = heapBytes();
  socket.resume();
  await firstValueFrom(stalled.pipe(when(([first]) => first.delay === 10_000 + 5 * edits)));
  reader.dispose();
  await allGone();

  return {
    medianMs: quantile(latencies, 0.5),
    p95Ms: quantile(latencies, 0.95),
    bytesARow: bytes / rowsChanged,
    bytesAnEdit: bytes / edits / CLIENTS,
    rowBytes: JSON.stringify(rows[0]).length,
    stalledMb: (heapWhileStalled - heapBytes()) / 1e6,
  };
}
