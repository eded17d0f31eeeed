// The readers of the remote suite, in a thread of their own.
import { parentPort, workerData } from 'node:worker_threads';
import { type ListChangeSet, bind } from 'deltaset';
import { connectViews } from 'deltaset/remote';
import { type Observable, tap } from 'rxjs';
import { WebSocket } from 'ws';
import { wallClock } from '../measure.js';
import type { Query, StampedRow } from './remote.js';

type Views = { rows(args: Observable<Query>): Observable<ListChangeSet<StampedRow>> };

const { url, queries } = workerData as { url: string; queries: Query[] };
const latencies: number[] = [];
let [started, rowsChanged] = [0, 0];

function note({ initial, changes }: ListChangeSet<StampedRow>): void {
  if (initial) return void (++started === queries.length && parentPort!.postMessage('started'));
  const stamps = changes.flatMap((change) =>
    change.reason === 'add' || change.reason === 'replace' ? [change.item.at] : [],
  );
  if (stamps.length > 0) latencies.push(wallClock() - Math.min(...stamps));
  rowsChanged += stamps.length;
}

const windows = queries.map((query) => {
  const rows: StampedRow[] = [];
  connectViews<Views>(() => new WebSocket(url))
    .view('rows', query)
    .pipe(tap(note), bind(rows))
    .subscribe();
  return rows;
});
parentPort!.on('message', () => parentPort!.postMessage({ latencies, rowsChanged, windows }));
