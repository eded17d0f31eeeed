import { setTimeout as sleep } from 'node:timers/promises';
import { BehaviorSubject, ReplaySubject } from 'rxjs';
import { Drift, SetUpError, reportOf } from './failures.js';
import type { Settings } from './options.js';
import { Session } from './session.js';
import type { Table } from './table.js';

/**
 * `connecting` and `loading` come before the first snapshot shows, and `stale` while the caches hold what an earlier one
 * left. `waiting` stands for any of them while an open writing transaction holds up the start of a snapshot.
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

/** The classes of SQLSTATE for a lost connection, a rolled back transaction and a server that stops or starts. */
const PASSING = /^(08|40|57P)/;

/** Runs one session after another. */
export class Follower {
  readonly status = new BehaviorSubject<FeedStatus>('connecting');
  readonly progress = new ReplaySubject<SnapshotProgress>(1);
  readonly ready: Promise<void>;
  private readonly disposal = new AbortController();
  private readonly running: Promise<void>;
  private session: Session | undefined = undefined;
  private hasConnected = false;
  /** When the latest snapshot was shown. */
  private liveAt: number | undefined = undefined;
  private onReady!: () => void;

  constructor(
    private readonly settings: Settings,
    private readonly tables: Table[],
  ) {
    const shown = new Promise<void>((resolve) => (this.onReady = resolve));
    const running = this.run();
    this.ready = Promise.race([shown, running]);
    // Whoever disposes early need not wait for `ready`. A wrong set-up that no one hears of stays an unhandled rejection.
    this.disposal.signal.addEventListener('abort', () => this.ready.catch(() => {}));
    this.running = running.catch(() => {});
  }

  dispose(): Promise<void> {
    this.disposal.abort();
    void this.session?.close();
    this.end();
    return this.running;
  }

  private async run(): Promise<never> {
    const { minDelayMs, maxDelayMs, onStale } = this.settings;
    const { signal } = this.disposal;
    for (let failures = 0; !signal.aborted; failures++) {
      const began = performance.now();
      const error = await this.attempt().catch((error: unknown) => error);
      const report = reportOf(error, this.session?.password);
      const isFatal = this.liveAt === undefined && !(this.hasConnected && mayPass(error));
      if (!signal.aborted && !isFatal) {
        this.setStatus(this.liveAt === undefined ? 'connecting' : 'stale');
        // An error in the application's handler is its own, and must not end the feed.
        queueMicrotask(() => onStale(report));
      }
      await this.session?.close();
      if (isFatal && !signal.aborted) throw (this.end(), report);
      // Only a session that has lasted counts as a success, so snapshots are never taken at full speed.
      if (this.liveAt! > began && performance.now() - this.liveAt! > minDelayMs * 2 ** Math.min(failures, 4))
        failures = 0;
      const delay = Math.min(minDelayMs * 2 ** failures, maxDelayMs) * (0.5 + Math.random() / 2);
      await sleep(delay, undefined, { signal }).catch(() => {});
    }
    throw new Error('followTables: it was disposed before it was ready');
  }

  private async attempt(): Promise<never> {
    const session: Session = (this.session = new Session(this.settings, this.tables, {
      reached: (stage) => {
        if (stage === 'connected') return void (this.hasConnected = true);
        if (stage === 'live') this.liveAt = performance.now();
        this.setStatus(stage === 'loading' && this.liveAt !== undefined ? 'stale' : stage);
        if (stage === 'live') this.onReady();
      },
      read: (table, rows, estimate) => this.progress.next({ table, rows, estimate }),
    }));
    return session.run();
  }

  private end(): void {
    this.setStatus('closed');
    this.progress.complete();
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
