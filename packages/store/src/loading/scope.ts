import { BehaviorSubject } from 'rxjs';
import type { Key } from '../rows/shown-rows.js';
import type { LoadStatus } from '../store-types.js';
import { LoadRun, type PageSource, type TimedPage } from './load-run.js';

/** What the server gave as `checkpoint`, and the wall-clock times between which it was read. */
export interface Checkpoint {
  readonly value: unknown;
  readonly beganAtMs: number;
  readonly arrivedAtMs: number;
}

/** What a scope needs of its table. */
export interface ScopeHost {
  readonly source: PageSource;
  /** Hears which of its runs is under way. */
  track(run: LoadRun, isUnderWay: boolean): void;
  /** Whether the changes since a page was asked for are still known, so that it can be merged. */
  canJudge(page: TimedPage): boolean;
  /**
   * Takes in some pages as one edit, and says whether all of their rows counted.
   * @param ending At the end of a load of all the scope's rows: its run, and all of its pages.
   */
  takeIn(
    scope: Scope,
    pages: readonly TimedPage[],
    ending?: { run: LoadRun; pages: readonly TimedPage[] },
  ): boolean;
  /** Hears that a load has ended. @param before The checkpoint that it began from. */
  noteLoaded(scope: Scope, pages: readonly TimedPage[], before: Checkpoint | undefined): void;
  report(error: unknown): void;
}

interface Progress {
  readonly pages: TimedPage[];
  count: number;
  /** Whether a row of a page has given way to later news. */
  hasYielded: boolean;
}

/**
 * All rows of a table, or one subset, and its loads: one at a time. The pages of a first load show as they come. Those of a
 * later load are held back, and show as one difference.
 */
export class Scope {
  readonly status = new BehaviorSubject<LoadStatus>({ state: 'loading', count: 0 });
  /** Of a subset: the keys of its rows, and how many handles it has. */
  keys = new Set<Key>();
  holders = 0;
  checkpoint: Checkpoint | undefined = undefined;
  /** Whether it has had all of its rows once, from a load or from storage. */
  isWhole = false;
  private run: LoadRun | undefined = undefined;
  private loadedAtMs = -Infinity;
  /** A load that is to follow the one under way, which began too early to settle a doubt. */
  private due: { ofAllRows: boolean } | undefined = undefined;
  /** Whether a doubt waits for a load of all rows. It lasts until one has succeeded. */
  private needsAllRows = false;
  private waiters: { resolve(): void; reject(error: unknown): void }[] = [];

  constructor(
    private readonly host: ScopeHost,
    readonly subset: unknown,
  ) {}

  get currentRun(): LoadRun | undefined {
    return this.run;
  }

  restore(count: number, checkpoint: Checkpoint | undefined): void {
    [this.isWhole, this.checkpoint] = [true, checkpoint];
    this.status.next({ state: 'stale', count });
  }

  /** Resolves when the next load that ends has succeeded. */
  whenLoaded(): Promise<void> {
    return new Promise((resolve, reject) => this.waiters.push({ resolve, reject }));
  }

  /** Starts a load, in place of any that is under way. */
  load(): void {
    this.stop();
    this.needsAllRows ||= this.due?.ofAllRows === true;
    this.due = undefined;
    const progress: Progress = { pages: [], count: 0, hasYielded: false };
    const since = this.needsAllRows ? undefined : this.checkpoint?.value;
    const run: LoadRun = new LoadRun(this.host.source, this.subset, since, {
      onPage: (page) => this.take(run, page, progress),
      onRetry: (error) => this.setStatus(error),
      onFail: (error) => this.fail(error),
    });
    this.run = run;
    this.host.track(run, true);
    this.setStatus(undefined);
    if (this.run === run) run.request();
  }

  /** Loads again after the load that is under way, if any. Many doubts in one task share one load. */
  loadAgain(ofAllRows: boolean): void {
    const isAsked = this.due !== undefined;
    this.due = { ofAllRows: ofAllRows || this.due?.ofAllRows === true };
    if (!isAsked) void Promise.resolve().then(() => this.due && !this.run && this.load());
  }

  /** The page has come online or to the front. */
  wake(freshMs: number): void {
    if (this.run?.isWaitingToRetry) return this.run.request();
    const isFresh = this.status.value.state === 'ready' && Date.now() - this.loadedAtMs < freshMs;
    if (!this.run && !isFresh) this.load();
  }

  close(): void {
    this.stop();
    this.due = undefined;
    for (const { resolve } of this.waiters.splice(0)) resolve();
    this.status.complete();
  }

  private take(run: LoadRun, page: TimedPage, progress: Progress): void {
    const { host, isWhole } = this;
    const { pages } = progress;
    const isLast = page.next === undefined;
    pages.push(page);
    progress.count += page.changed.length;
    if (!host.canJudge(isWhole ? pages[0] : page)) return this.load();
    if (isLast || !isWhole) {
      const ending = isLast && !page.isDelta ? { run, pages } : undefined;
      if (!host.takeIn(this, isWhole ? pages : [page], ending)) progress.hasYielded = true;
    }
    // A subscriber of the rows may have started another load.
    if (this.run !== run) return;
    if (isLast) this.finish(run, progress);
    else this.setStatus(undefined, isWhole ? undefined : progress.count);
  }

  private finish(run: LoadRun, { pages, count, hasYielded }: Progress): void {
    const { checkpoint: before } = this;
    const { isDelta } = pages[0];
    // Rows may change while the pages of all rows are read, so the earliest checkpoint is the one that holds for them all.
    const values = pages.map(({ checkpoint }) => checkpoint).filter((value) => value !== undefined);
    const value = isDelta ? values.at(-1) : values[0];
    if (value !== undefined && !hasYielded)
      this.checkpoint = { value, beganAtMs: run.beganAtMs, arrivedAtMs: Date.now() };
    else if (value === undefined && !isDelta) this.checkpoint = undefined;
    this.host.track(run, false);
    [this.run, this.isWhole, this.loadedAtMs, this.needsAllRows] = [undefined, true, Date.now(), false];
    this.host.noteLoaded(this, pages, before);
    if (this.due) return this.load();
    const waiters = this.waiters.splice(0);
    this.status.next({ state: 'ready', count: isDelta ? this.status.value.count : count });
    for (const { resolve } of waiters) resolve();
  }

  private fail(error: unknown): void {
    this.stop();
    const waiters = this.waiters.splice(0);
    this.status.next({ state: 'failed', error, count: this.status.value.count });
    for (const { reject } of waiters) reject(error);
    this.host.report(error);
  }

  private stop(): void {
    const { run } = this;
    this.run = undefined;
    if (run) this.host.track(run, false);
    run?.abort();
  }

  private setStatus(error: unknown, count = this.status.value.count): void {
    this.status.next({
      state: this.isWhole ? 'stale' : 'loading',
      ...(error !== undefined && { error }),
      count,
    });
  }
}
