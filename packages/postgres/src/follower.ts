import { setTimeout as sleep } from 'node:timers/promises';
import { BehaviorSubject, ReplaySubject } from 'rxjs';
import { Drift, SetUpError, reportOf } from './failures.js';
import { type Settings, beatOf } from './options.js';
import { CatchUpRequests } from './catch-up-requests.js';
import type { FollowedTable } from './rows/followed-table.js';
import { OrphanedBackends } from './server/orphaned-backends.js';
import { ReplicationSession } from './replication-session.js';

/**
 * `connecting` and `loading` come before the first snapshot shows, and `stale` while the caches hold what an earlier one
 * left, or are far behind. `waiting` stands for any of them while an open writing transaction or a lock holds up the
 * start of a snapshot.
 * @example
 * feed.status.subscribe((status: FeedStatus) => (isHealthy = status === 'live'));
 */
export type FeedStatus = 'connecting' | 'waiting' | 'loading' | 'live' | 'stale' | 'closed';

/**
 * How far a snapshot has come.
 * @example
 * feed.progress.subscribe(({ rows, estimate }: SnapshotProgress) => console.log(rows, 'of about', estimate));
 */
export interface SnapshotProgress {
  /** The table that is being read. */
  readonly table: string;
  /** The rows read so far, of all tables. */
  readonly rows: number;
  /** The rows of all tables by the server's statistics, before any row filter. Never less than `rows`. */
  readonly estimate: number;
}

/** The classes of SQLSTATE for a lost connection, a rolled back transaction, a lock, a timeout and a server that stops. */
const PASSING = /^(08|40|55P03|57|72)/;

/** Runs one replication session after another, with backoff, and reports the feed's status. */
export class Follower {
  readonly status = new BehaviorSubject<FeedStatus>('connecting');
  readonly progress = new ReplaySubject<SnapshotProgress>(1);
  readonly lag = new BehaviorSubject(0);
  private readonly catchUps = new CatchUpRequests((ms) => this.measure(ms));
  readonly ready: Promise<void>;
  private readonly disposal = new AbortController();
  private readonly running: Promise<void>;
  private readonly orphans: OrphanedBackends;
  private readonly heartbeat: NodeJS.Timeout;
  private session: ReplicationSession | undefined = undefined;
  /** The state is `following` from when a snapshot is shown until its session ends. */
  private state: 'unreached' | 'starting' | 'following' | 'restarting' = 'unreached';
  /** When the latest snapshot was shown. */
  private liveAt = -Infinity;
  private onReady!: () => void;

  constructor(
    private readonly settings: Settings,
    private readonly tables: FollowedTable[],
  ) {
    this.orphans = new OrphanedBackends(settings);
    this.heartbeat = setInterval(() => this.beat(), beatOf(settings));
    void this.catchUps.ask(false);
    const shown = new Promise<void>((resolve) => (this.onReady = resolve));
    const running = this.run();
    this.ready = Promise.race([shown, running]);
    // After an early `dispose`, `ready` rejects without needing a handler. A wrong set-up that nobody awaits stays an
    // unhandled rejection.
    this.disposal.signal.addEventListener('abort', () => this.ready.catch(() => {}));
    this.running = running.catch(() => {});
  }

  caughtUp(): Promise<void> {
    // The caller learns of a wrong set-up from the promise returned here, so `ready` needs no handler.
    this.ready.catch(() => {});
    return this.catchUps.ask(true);
  }

  dispose(): Promise<void> {
    this.disposal.abort();
    void this.session?.close();
    this.end(new Error('followTables: it was disposed before it had caught up'));
    return this.running;
  }

  private async run(): Promise<never> {
    const { minDelayMs, maxDelayMs } = this.settings;
    const { signal } = this.disposal;
    for (let failures = 0; !signal.aborted; failures++) {
      const error = await this.attempt().catch((error: unknown) => error);
      const report = reportOf(error, this.session?.password);
      const { state } = this;
      const isFatal = state === 'unreached' || (state === 'starting' && !mayPass(error));
      if (state === 'following') this.state = 'restarting';
      this.catchUps.askAgain();
      if (!signal.aborted && !isFatal) this.tell(state === 'starting' ? 'connecting' : 'stale', report);
      await this.session?.close();
      if (isFatal && !signal.aborted) {
        await this.orphans.sweepLast();
        throw (this.end(report), report);
      }
      // The backoff is reset only once a session has lasted, so that snapshots are never retried at full speed.
      if (state === 'following' && performance.now() - this.liveAt > minDelayMs * 2 ** Math.min(failures, 4))
        failures = 0;
      const delay = Math.min(minDelayMs * 2 ** failures, maxDelayMs) * (0.5 + Math.random() / 2);
      await sleep(delay, undefined, { signal }).catch(() => {});
    }
    await this.orphans.sweepLast();
    throw new Error('followTables: it was disposed before it was ready');
  }

  private async attempt(): Promise<never> {
    const { settings, tables, catchUps, orphans } = this;
    this.session = new ReplicationSession({
      ...{ settings, tables, catchUps, orphans },
      reached: (stage) => this.reach(stage),
      read: (table, rows, estimate) => this.progress.next({ table, rows, estimate }),
    });
    return this.session.run();
  }

  private reach(stage: 'connected' | 'waiting' | 'loading' | 'live'): void {
    if (stage === 'connected') {
      if (this.state === 'unreached') this.state = 'starting';
      return;
    }
    if (stage === 'live') [this.state, this.liveAt] = ['following', performance.now()];
    this.setStatus(stage === 'loading' && this.state === 'restarting' ? 'stale' : stage);
    if (stage === 'live') this.onReady();
  }

  private beat(): void {
    if (this.catchUps.since !== undefined) this.measure(0);
    this.catchUps.ask(false).catch(() => {});
  }

  /**
   * Updates the lag and the status.
   * @param answeredMs How long the catch-up request that was just answered had waited.
   */
  private measure(answeredMs: number): void {
    const { maxLagMs } = this.settings;
    const now = performance.now();
    const lag = Math.round(Math.max(answeredMs, now - (this.catchUps.since ?? now)));
    if (lag !== this.lag.value) this.lag.next(lag);
    if (this.state !== 'following') return;
    // A snapshot is as old as it took to read, so the time to catch up counts from its end.
    if (Math.min(lag, now - this.liveAt) <= maxLagMs) this.setStatus('live');
    else if (this.status.value === 'live')
      this.tell('stale', new Error(`followTables: it is ${lag} ms behind`));
  }

  private tell(status: FeedStatus, reason: Error): void {
    this.setStatus(status);
    // In a microtask, so that an error in the application's handler does not end the feed.
    queueMicrotask(() => this.settings.onStale(reason));
  }

  private end(reason: Error): void {
    clearInterval(this.heartbeat);
    this.catchUps.fail(reason);
    this.setStatus('closed');
    this.progress.complete();
    this.lag.complete();
    for (const table of this.tables) table.dispose();
  }

  private setStatus(status: FeedStatus): void {
    if (this.status.value !== status && this.status.value !== 'closed') this.status.next(status);
  }
}

function mayPass(error: unknown): boolean {
  const { code = '', severity } = error as { code?: string; severity?: string };
  if (error instanceof Drift || PASSING.test(code)) return true;
  return !severity && !(error instanceof SetUpError);
}
