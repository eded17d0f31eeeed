// The loading folder runs a table's loads. A row stays while the table as a whole, or any subset, holds it. Only a load
// that has reached its last page removes rows.
import { hasSameContent, transaction } from 'deltaset';
import { BehaviorSubject, type Observable, combineLatest, distinctUntilChanged, map, switchMap } from 'rxjs';
import { type Loads, Merger } from '../rows/merger.js';
import type { Key, Row, ShownRows } from '../rows/shown-rows.js';
import type { LoadStatus, Subset } from '../store-types.js';
import type { LoadRun, PageSource, TimedPage } from './load-run.js';
import { type Checkpoint, Scope, type ScopeHost } from './scope.js';

export interface LoadsListener {
  /** Takes in rows that a page has brought. */
  apply(changed: readonly Row[], removed: readonly Key[]): void;
  /** Hears that there are rows to show, or that there are known to be none. */
  hasRows(): void;
  /** Hears that a load of the whole table has ended. @param delta If it gave only changes: their keys, and since when. */
  loaded(delta: { keys: Key[]; since: Checkpoint } | undefined): void;
  report(error: unknown): void;
}

/** The loads of one table: that of all its rows, and one for each different subset. */
export class TableLoads implements ScopeHost, Loads {
  readonly merger: Merger;
  readonly whole: Scope = new Scope(this, undefined);
  readonly status: Observable<LoadStatus>;
  /** The rows that are here only because a subset holds them. */
  readonly onlyInSubsets = new Set<Key>();
  /** The scopes that are loaded: the whole table, unless it is lazy, and the subsets. */
  private readonly active: BehaviorSubject<readonly Scope[]>;
  private hasHadSubsets = false;
  /** Loads wait until the stored rows have been read. */
  private isStarted = false;
  /** The runs that began on an empty table, and so have nothing to remove. */
  private readonly firstRuns = new WeakSet<LoadRun>();

  constructor(
    readonly source: PageSource,
    private readonly rows: ShownRows,
    isLazy: boolean,
    private readonly listener: LoadsListener,
  ) {
    this.merger = new Merger(rows, source.versionOf, this);
    this.active = new BehaviorSubject<readonly Scope[]>(isLazy ? [] : [this.whole]);
    this.status = this.active.pipe(
      map((scopes) => (scopes.length === 0 || scopes.includes(this.whole) ? [this.whole] : scopes)),
      switchMap((scopes) => combineLatest(scopes.map(({ status }) => status))),
      map(together),
      distinctUntilChanged(isSameStatus),
    );
  }

  get canLoad(): boolean {
    return this.active.value.length > 0;
  }

  get awaitsAnswers(): boolean {
    return this.source.awaitsAnswers;
  }

  start(): void {
    this.isStarted = true;
    for (const scope of this.active.value) scope.load();
  }

  /** A lazy table that is used by subsets is never loaded whole by this. */
  refresh(): Promise<void> {
    if (!this.canLoad && !this.hasHadSubsets) this.active.next([this.whole]);
    return this.reload(this.active.value);
  }

  require(subset: unknown): Subset {
    const known = this.active.value.find(
      (each) => each !== this.whole && hasSameContent(each.subset, subset),
    );
    const scope = known ?? new Scope(this, subset);
    let isHeld = true;
    scope.holders++;
    this.hasHadSubsets = true;
    if (!known) this.active.next([...this.active.value, scope]);
    if (this.isStarted && (!known || scope.status.value.state === 'failed')) scope.load();
    const dispose = (): void => {
      if (isHeld && --scope.holders === 0) this.release(scope);
      isHeld = false;
    };
    return {
      status: scope.status.pipe(distinctUntilChanged(isSameStatus)),
      refresh: () => this.reload(this.active.value.filter((each) => each === scope)),
      dispose,
      [Symbol.dispose]: dispose,
    };
  }

  wake(freshMs: number): void {
    if (this.isStarted) for (const scope of this.active.value) scope.wake(freshMs);
  }

  close(): void {
    const scopes = new Set([this.whole, ...this.active.value]);
    this.isStarted = false;
    for (const scope of scopes) scope.close();
    this.active.next([]);
    this.active.complete();
  }

  loadAgain(ofAllRows: boolean): void {
    if (this.isStarted) for (const scope of this.active.value) scope.loadAgain(ofAllRows);
  }

  noteArrival(key: Key): void {
    if (this.merger.recent.loads.size === 0) return;
    for (const { currentRun: run } of this.active.value) {
      if (run && !run.arrivals.has(key) && (!run.hasPage || this.rows.confirmedRow(key)))
        run.suspects.add(key);
      run?.arrivals.add(key);
    }
  }

  noteRemoval(key: Key): void {
    this.onlyInSubsets.delete(key);
    for (const { currentRun, keys } of this.active.value) {
      currentRun?.arrivals.delete(key);
      currentRun?.suspects.delete(key);
      keys.delete(key);
    }
  }

  track(run: LoadRun, isUnderWay: boolean): void {
    const { loads } = this.merger.recent;
    if (isUnderWay) loads.add(run);
    else loads.delete(run);
    if (isUnderWay && this.rows.isEmpty && !this.hasHadSubsets) this.firstRuns.add(run);
  }

  canJudge({ origin }: TimedPage): boolean {
    return origin.beganAt > this.merger.recent.forgottenUpTo;
  }

  takeIn(
    scope: Scope,
    pages: readonly TimedPage[],
    ending?: { run: LoadRun; pages: readonly TimedPage[] },
  ): boolean {
    let hasAllCounted = true;
    const mustSweep = ending && !(this.firstRuns.has(ending.run) && !this.hasHadSubsets);
    const takeAll = (): void => {
      for (const page of pages) if (!this.takePage(scope, page)) hasAllCounted = false;
      if (mustSweep) this.sweep(scope, ending.run, ending.pages);
      if (ending && this.isInDoubt(scope, ending.run, ending.pages)) hasAllCounted = false;
    };
    // One page is one edit as it is, and a cache takes a large edit faster outside of a transaction.
    if (pages.length === 1 && !mustSweep) takeAll();
    else transaction(takeAll);
    if (pages.some(({ changed, next }) => changed.length > 0 || next === undefined)) this.listener.hasRows();
    return hasAllCounted;
  }

  noteLoaded(scope: Scope, pages: readonly TimedPage[], before: Checkpoint | undefined): void {
    if (scope !== this.whole) return;
    const keysOf = ({ changed, removed }: TimedPage): Key[] => [
      ...changed.map(this.source.keyOf),
      ...removed,
    ];
    this.listener.loaded(pages[0].isDelta ? { keys: pages.flatMap(keysOf), since: before! } : undefined);
  }

  report(error: unknown): void {
    this.listener.report(error);
  }

  private reload(scopes: readonly Scope[]): Promise<void> {
    const loaded = Promise.all(scopes.map((scope) => scope.whenLoaded())).then(() => {});
    // The status and `onError` tell of a failure too, so nobody need await this.
    loaded.catch(() => {});
    if (this.isStarted) for (const scope of scopes) scope.load();
    return loaded;
  }

  private takePage(scope: Scope, { changed, removed, origin }: TimedPage): boolean {
    const { rows, onlyInSubsets } = this;
    const { keyOf } = this.source;
    const isWhole = scope === this.whole;
    // What a subset no longer has may still exist, and be held by another.
    const merged = this.merger.merge(changed, isWhole ? removed : [], origin);
    if (isWhole && onlyInSubsets.size > 0) for (const row of changed) onlyInSubsets.delete(keyOf(row));
    if (!isWhole) {
      for (const row of merged.changed) if (!rows.confirmedRow(keyOf(row))) onlyInSubsets.add(keyOf(row));
      for (const row of changed) scope.keys.add(keyOf(row));
      for (const key of removed) scope.keys.delete(key);
    }
    this.listener.apply(merged.changed, isWhole ? merged.removed : this.letGo(removed));
    return merged.doubted.length === 0;
  }

  /** Removes the rows that a scope held, and that a load of all its rows has not brought. */
  private sweep(scope: Scope, run: LoadRun, pages: readonly TimedPage[]): void {
    const { keyOf } = this.source;
    const brought = new Set<Key>();
    for (const { changed } of pages) for (const row of changed) brought.add(keyOf(row));
    const held = scope === this.whole ? this.rows.confirmedRows().map(keyOf) : [...scope.keys];
    const missing = held.filter((key) => !brought.has(key) && !run.arrivals.has(key));
    if (scope !== this.whole) {
      for (const key of missing) scope.keys.delete(key);
      return this.rows.apply([], this.letGo(missing));
    }
    for (const key of missing) if (this.isInSubset(key)) this.onlyInSubsets.add(key);
    const gone = missing.filter((key) => !this.onlyInSubsets.has(key));
    this.rows.apply([], this.merger.merge([], gone, { kind: 'page', beganAt: run.beganAt }).removed);
  }

  /** Whether a row was spared that may have been removed before the load's checkpoint, which must then not be used. */
  private isInDoubt(scope: Scope, { suspects }: LoadRun, pages: readonly TimedPage[]): boolean {
    if (suspects.size === 0) return false;
    for (const { changed } of pages) for (const row of changed) suspects.delete(this.source.keyOf(row));
    return [...suspects].some((key) =>
      scope === this.whole ? !this.onlyInSubsets.has(key) : scope.keys.has(key),
    );
  }

  private release(scope: Scope): void {
    if (!this.active.value.includes(scope)) return;
    this.active.next(this.active.value.filter((each) => each !== scope));
    scope.close();
    this.rows.apply([], this.letGo([...scope.keys]));
  }

  /** Those of some keys whose rows nothing holds any more. */
  private letGo(keys: readonly Key[]): Key[] {
    return keys.filter((key) => !this.isInSubset(key) && this.onlyInSubsets.delete(key));
  }

  private isInSubset(key: Key): boolean {
    return this.active.value.some(({ keys }) => keys.has(key));
  }
}

const isSameStatus = (a: LoadStatus, b: LoadStatus): boolean =>
  a.state === b.state && a.error === b.error && a.count === b.count;

/** The least advanced state of several, and their rows together. */
function together(statuses: readonly LoadStatus[]): LoadStatus {
  const rank = ({ state }: LoadStatus): number => ['failed', 'loading', 'stale', 'ready'].indexOf(state);
  const [least] = [...statuses].sort((a, b) => rank(a) - rank(b));
  return { ...least, count: statuses.reduce((sum, { count }) => sum + count, 0) };
}
