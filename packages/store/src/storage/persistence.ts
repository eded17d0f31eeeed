// The storage folder lets a store's rows and pending writes outlive the page, in any number of tabs. A write is stored before
// it is sent, and keeps its id. The stored rows are never older than the stored checkpoint. If storage fails, the store says
// so and goes on in memory.
import type { RunningStore } from '../running-store.js';
import type { StoreWrite } from '../store-table.js';
import { GuardedStorage } from './guarded-storage.js';
import type { StoreStorage } from './store-storage.js';
import { StoredTable } from './stored-table.js';
import { StoredWrites } from './stored-writes.js';
import { Tabs } from './tabs.js';

/** Starts a store from its storage, and keeps it stored. */
export class Persistence {
  private readonly storage: GuardedStorage;
  private readonly tabs: Tabs;
  private readonly tables: StoredTable[];
  private readonly writes: StoredWrites;

  constructor(
    storage: StoreStorage,
    private readonly store: RunningStore,
  ) {
    this.storage = new GuardedStorage(storage, (error) => store.report(error));
    this.tabs = new Tabs(storage, {
      onStored: () => this.writes.catchUp(),
      onLeaving: () => this.writes.catchUpLater(),
      onCleared: () => this.abandon(),
    });
    this.tables = Array.from(store.tables.values(), (table) => new StoredTable(this.storage, table));
    const started = Promise.resolve().then(() => this.start());
    this.writes = new StoredWrites(this.storage, store, this.tabs, started, () =>
      this.tables.flatMap((table) => table.takeGathered()),
    );
    this.storage.onEvicted = () => [this.writes, ...this.tables].forEach((each) => each.storeAnew());
    globalThis.addEventListener?.('pagehide', this.leave);
  }

  /** Whether another tab has made a write and saves it, and so is the one to report its refusal. */
  isForeign(write: StoreWrite): boolean {
    return this.writes.isForeign(write);
  }

  /** Has the other tabs end their stores, and stores nothing more. */
  announceClear(): void {
    if (!this.store.isDisposed) this.tabs.say('cleared');
    this.storage.isClosed = true;
  }

  close(): void {
    globalThis.removeEventListener?.('pagehide', this.leave);
    for (const each of [this.writes, ...this.tables]) each.close();
    this.storage.isClosed = true;
    this.tabs.close();
  }

  private async start(): Promise<void> {
    const { store } = this;
    // The writes are read first. If one ends meanwhile, its rows are then among those that are read.
    const applyWrites = await this.writes.read(true);
    const applyRows = await Promise.all(this.tables.map((table) => table.read()));
    if (store.isDisposed) return;
    const haveRows = applyRows.map((apply) => apply());
    applyWrites();
    [...store.tables.values()].forEach(
      (table, i) => (haveRows[i] || table.rows.cache.count > 0) && table.hasRows(),
    );
    if (!store.isDisposed) store.startLoading();
  }

  private abandon(): void {
    this.storage.isClosed = true;
    this.store.dispose(true);
  }

  private readonly leave = (): void => {
    for (const table of this.tables) table.flushNow();
    this.tabs.say('leaving');
  };
}
