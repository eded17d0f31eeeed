// A process of clients. It answers each message, which names one of its methods and the arguments, when that is done.
import { setTimeout as sleep } from 'node:timers/promises';
import { type RemoteViews, type ServedIndex, connectViews } from 'deltaset/remote';
import { type Observable, Subscription } from 'rxjs';
import { WebSocket } from 'ws';
import { wallClock } from '../measure.js';
import { DEAR_QUERIES, type Flights, SCREENS } from './screens.js';

type Remote = RemoteViews<{ flights: ServedIndex<Flights> }>;

const connect = (socket = new WebSocket(process.argv[2])): Remote => connectViews(() => socket);

/** Has a client that is connected acknowledge its updates from now on without reading them. */
function stopReading(socket: WebSocket): void {
  const listeners = socket.listeners('message');
  socket.removeAllListeners('message').on('message', (data: Buffer, isBinary) => {
    if (!/^.{13}(ping|pong|bye)/.test(data.toString('latin1', 0, 17))) socket.send('{"deltaset":"ack"}');
    else for (const listener of listeners) listener.call(socket, data, isBinary);
  });
}

/** For each client, the stamp of the latest edit that it shows. */
const shown = new Map<number, number>();
/** By whole milliseconds, how many times an edit has taken that long to reach a client. */
let latencies: number[] = [];
let lastArrival = 0;

/** An update brings all edits since the one before, which were due a millisecond apart. */
function noteArrival(client: number, stamp: number, mostEdits: number): void {
  const latest = Math.floor((lastArrival = wallClock()) - stamp);
  const edits = Math.min(Math.round(stamp - shown.get(client)!), mostEdits);
  for (let n = 0; n < edits; n++) latencies[latest + n] = (latencies[latest + n] ?? 0) + 1;
  shown.set(client, stamp);
}

/** Opens a view until `into` ends, and says whether the server has accepted it. */
const isAccepted = (view: Observable<unknown>, into: Subscription): Promise<boolean> =>
  new Promise((resolve, reject) =>
    into.add(
      view.subscribe({
        next: () => resolve(true),
        error: (error: Error) =>
          /maxQueryMs|at most|more than/.test(error.message) ? resolve(false) : reject(error),
      }),
    ),
  );

async function dearestLevel(ask: (level: number) => Observable<unknown>): Promise<number> {
  let level = 1;
  for (; level < 1000; level = Math.ceil(1.2 * level)) {
    const view = new Subscription();
    const isTaken = await isAccepted(ask(Math.ceil(1.2 * level)), view);
    view.unsubscribe();
    if (!isTaken) break;
  }
  return level;
}

let since = 0;
const levels: number[] = [];
const methods = {
  /** @param readEvery Only each so many-th client reads its updates, and is measured. */
  async watch(screen: keyof typeof SCREENS, count: number, readEvery: number): Promise<void> {
    for (let client = 0; client < count; client++) {
      const socket = new WebSocket(process.argv[2]);
      const first = await new Promise<number>((resolve, reject) =>
        SCREENS[screen](connect(socket).index('flights')).subscribe({
          next(stamp) {
            if (stamp > shown.get(client)!) noteArrival(client, stamp, Math.floor(stamp - since) + 1);
            resolve(stamp);
          },
          error: reject,
        }),
      );
      if ((count - 1 - client) % readEvery === 0) shown.set(client, first);
      else stopReading(socket);
    }
  },
  /** Forgets what was measured. Edits are due from this time on. */
  begin(time: number): void {
    [since, latencies] = [time, []];
  },
  /** Waits until every client shows an edit, and gives the figures since `begin`. */
  async report(stamp: number): Promise<{ behindMs: number; p95Ms: number; p99Ms: number }> {
    while ([...shown.values()].some((each) => each < stamp)) await sleep(5);
    const all = latencies.reduce((sum, count) => sum + count, 0);
    const percentile = (share: number): number => {
      let left = share * all;
      return 1 + latencies.findIndex((count = 0) => (left -= count) <= 0);
    };
    return { behindMs: lastArrival - stamp, p95Ms: percentile(0.95), p99Ms: percentile(0.99) };
  },
  /** Finds the dearest query of each kind that the server accepts. */
  async probe(): Promise<void> {
    using remote = connect();
    for (const ask of DEAR_QUERIES)
      levels.push(await dearestLevel((level) => ask(remote.index('flights'), level, 0)));
  },
  /** Opens as many of those as the server accepts, closes them, and starts again. */
  async beGreedy(durationMs: number): Promise<number> {
    using remote = connect();
    let served = 0;
    for (let round = 0, end = wallClock() + durationMs; wallClock() < end; round++) {
      const [kind, views] = [round % DEAR_QUERIES.length, new Subscription()];
      const opening = Array.from({ length: 20 }, (_, n) =>
        isAccepted(DEAR_QUERIES[kind](remote.index('flights'), levels[kind], 20 * round + n), views),
      );
      served += (await Promise.all(opening)).filter(Boolean).length;
      views.unsubscribe();
    }
    return served;
  },
};

export type Methods = typeof methods;
process.on('message', async ([name, ...args]: [keyof Methods, ...unknown[]]) =>
  process.send!([await Reflect.apply(methods[name], undefined, args)]),
);
process.on('disconnect', () => process.exit());
