import { describeValue } from 'deltaset';
import type { Checkpoint } from '../loading/scope.js';
import { readPage } from '../rows/read-news.js';
import { tick } from '../rows/recent-changes.js';
import type { Key, Row } from '../rows/shown-rows.js';
import type { StoreTable } from '../store-table.js';
import { FORMAT, type LogRecord, type SnapshotRecord, areasOf } from './format.js';
import type { GuardedStorage } from './guarded-storage.js';
import { readRows, weightOf } from './read-rows.js';
import { faultIn } from './storable.js';
import type { StorageChange } from './store-storage.js';

const ROWS_A_CHUNK = 1000;
/** Changed rows are gathered for this long, and then stored as one entry. */
const GATHER_MS = 50;
/** The log is folded when it weighs this share of the rows, and at least a chunk. */
const LOG_SHARE = 0.25;

/**
 * Keeps a table's confirmed rows in storage: a snapshot in chunks, and a log of the rows that have changed since. To fold the
 * log, it stores a new snapshot from memory, a chunk at a time. The rows of subsets are not stored.
 */
export class StoredTable {
  private readonly areas;
  /** Whether storage has a snapshot that a log can follow, as far as this tab knows. */
  private hasSnapshot = false;
  private wantsSnapshot = false;
  private logWeight = 0;
  /** The keys whose rows have yet to be stored; and, while a snapshot is being stored, those that it is too old for. */
  private readonly dirty = new Set<Key>();
  private sinceSnapshot: Set<Key> | undefined = undefined;
  private isBusy = false;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly storage: GuardedStorage,
    private readonly table: StoreTable,
  ) {
    this.areas = areasOf(table.name);
    table.onLoaded = (delta) => this.noteLoad(delta);
    table.rows.onChange = (keys) => this.noteChanges(keys);
  }

  /** Reads the stored rows, and returns a function that puts them into the table and says whether there were any. */
  async read(): Promise<() => boolean> {
    const { storage, table } = this;
    // Any push that arrives meanwhile is newer, as it is than a page.
    const origin = { kind: 'page', beganAt: tick() } as const;
    const { merger, whole } = table.loads;
    merger.recent.loads.add(origin);
    try {
      const stored = await readRows(storage, table.name, table.keyOf);
      if (stored) readPage(table, { rows: stored.rows }, false);
      return () => {
        const merged = stored && merger.merge(stored.rows, [], origin);
        merger.recent.loads.delete(origin);
        if (!merged) return false;
        table.rows.apply(merged.changed, []);
        whole.restore(stored.rows.length, stored.checkpoint);
        [this.hasSnapshot, this.logWeight] = [true, stored.logWeight];
        this.noteChanges(merged.doubted);
        return true;
      };
    } catch (error) {
      merger.recent.loads.delete(origin);
      storage.report(`the stored rows of ${table.name} cannot be read, and are loaded again`, error);
      return () => false;
    }
  }

  /** The rows that have yet to be stored, as an entry of the log for the caller to commit. */
  takeGathered(): StorageChange['add'] {
    return this.takeEntry([...this.dirty]);
  }

  private takeEntry(keys: readonly Key[]): StorageChange['add'] {
    const own = keys.filter((key) => this.dirty.delete(key));
    try {
      return own.length > 0 ? [this.entryOf(own)] : [];
    } catch (error) {
      this.report(error);
      return [];
    }
  }

  storeAnew(): void {
    this.hasSnapshot = false;
    this.wantsSnapshot = this.table.loads.whole.isWhole;
    this.schedule();
  }

  /** Stores what has been gathered without waiting for anything, as the page or the store is about to go. */
  flushNow(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const entry = this.takeGathered();
    if (entry.length > 0) this.storage.commit(entry).catch((error) => this.report(error));
    if (this.wantsSnapshot) this.schedule();
  }

  close(): void {
    this.flushNow();
    clearTimeout(this.timer);
    this.table.rows.onChange = undefined;
  }

  private noteChanges(keys: readonly Key[]): void {
    if (!this.hasSnapshot && !this.sinceSnapshot) return;
    for (const key of keys) {
      this.dirty.add(key);
      this.sinceSnapshot?.add(key);
    }
    this.schedule();
  }

  /** A checkpoint goes into storage in one record with all the rows that it stands for. */
  private noteLoad(delta: { keys: Key[]; since: Checkpoint } | undefined): void {
    if (
      !delta ||
      !this.hasSnapshot ||
      this.wantsSnapshot ||
      this.sinceSnapshot ||
      delta.keys.length > 2 * ROWS_A_CHUNK
    ) {
      this.wantsSnapshot = true;
      return this.schedule();
    }
    for (const key of delta.keys) this.dirty.delete(key);
    const store = async (): Promise<unknown> =>
      this.storage.commit([this.entryOf([...new Set(delta.keys)], delta.since)]);
    store().catch((error) => this.report(error));
    this.schedule();
  }

  private schedule(): void {
    if (!this.isBusy) this.timer ??= setTimeout(() => void this.flush(), this.wantsSnapshot ? 0 : GATHER_MS);
  }

  private async flush(): Promise<void> {
    [this.timer, this.isBusy] = [undefined, true];
    while (!this.storage.isClosed && (this.dirty.size > 0 || this.isSnapshotDue)) {
      try {
        if (this.isSnapshotDue) await this.storeSnapshot();
        else await this.storage.commit(this.takeEntry(firstOf(this.dirty, ROWS_A_CHUNK)));
      } catch (error) {
        this.report(error);
      }
    }
    this.isBusy = false;
  }

  private get isSnapshotDue(): boolean {
    const most = Math.max(ROWS_A_CHUNK, LOG_SHARE * this.table.rows.cache.count);
    return this.wantsSnapshot || this.logWeight + this.dirty.size > most;
  }

  private async storeSnapshot(): Promise<void> {
    const { storage, areas, table } = this;
    const { whole, onlyInSubsets } = table.loads;
    const { checkpoint } = whole;
    const all = table.rows.confirmedRows();
    const rows = onlyInSubsets.size === 0 ? all : all.filter((row) => !onlyInSubsets.has(table.keyOf(row)));
    const [chunks, later] = [[] as number[], new Set<Key>()];
    // If it fails, it is tried again after the next load of all rows, or when the log has grown as much again.
    [this.wantsSnapshot, this.logWeight, this.sinceSnapshot] = [false, 0, later];
    this.dirty.clear();
    try {
      for (let start = 0; start < rows.length; start += ROWS_A_CHUNK) {
        const value = this.checked(rows.slice(start, start + ROWS_A_CHUNK));
        chunks.push(...(await storage.commit([{ area: areas.chunks, value }])));
      }
    } catch (error) {
      storage.commit([], chunks).catch(() => {});
      throw error;
    } finally {
      this.sinceSnapshot = undefined;
    }
    const value: SnapshotRecord = { format: FORMAT, version: storage.version, chunks, checkpoint };
    // The entries that were stored meanwhile stand before the snapshot, and so do not count. Their rows follow it again.
    for (const key of later) this.dirty.add(key);
    this.hasSnapshot = true;
    const [number] = await storage.commit([{ area: areas.snapshots, value }, ...this.takeEntry([...later])]);
    await this.removeOlderThan(number);
  }

  /** Each tab removes only what stands before its own snapshot, so two tabs that fold at once leave the later one whole. */
  private async removeOlderThan(number: number): Promise<void> {
    const { storage, areas } = this;
    const older = (await storage.list(areas.snapshots)).filter((each) => each < number);
    const snapshots = (await storage.get(older)) as (Partial<SnapshotRecord> | undefined)[];
    const replaced = new Set(
      snapshots.flatMap((snapshot) => (Array.isArray(snapshot?.chunks) ? snapshot.chunks : [])),
    );
    // A chunk from before the last snapshot but one was left by a tab that died. A later one may be of a fold under way.
    const oldest = replaced.size > 0 ? Math.min(...replaced) : (older[0] ?? 0);
    const [own] = (await storage.get([number])) as (SnapshotRecord | undefined)[];
    if (!own) return;
    const isSpare = (chunk: number): boolean =>
      (replaced.has(chunk) || chunk < oldest) && !own.chunks.includes(chunk);
    const chunks = (await storage.list(areas.chunks)).filter(isSpare);
    await storage.commit([], [...older, ...chunks]);
    const entries = (await storage.list(areas.log)).filter((each) => each < number);
    for (let start = 0; start < entries.length; start += ROWS_A_CHUNK)
      await storage.commit([], entries.slice(start, start + ROWS_A_CHUNK));
  }

  private entryOf(keys: readonly Key[], since?: Checkpoint): StorageChange['add'][number] {
    const { rows, loads } = this.table;
    const rowOf = (key: Key): Row | undefined =>
      loads.onlyInSubsets.has(key) ? undefined : rows.confirmedRow(key);
    const value: LogRecord = {
      format: FORMAT,
      version: this.storage.version,
      changed: this.checked(keys.map(rowOf).filter((row) => row !== undefined)),
      removed: keys.filter((key) => !rowOf(key)),
      checkpoint: loads.whole.checkpoint,
      ...(since && { since }),
    };
    this.logWeight += weightOf(value);
    return { area: this.areas.log, value };
  }

  private checked(rows: Row[]): Row[] {
    for (const row of rows) {
      const fault = faultIn(row);
      if (fault) throw new TypeError(`in the row ${describeValue(this.table.keyOf(row))}, row${fault}`);
    }
    return rows;
  }

  private report(error: unknown): void {
    this.storage.report(`the rows of ${this.table.name} cannot be stored`, error);
  }
}

function firstOf<V>(values: Iterable<V>, count: number): V[] {
  const first: V[] = [];
  for (const value of values) if (first.push(value) === count) break;
  return first;
}
