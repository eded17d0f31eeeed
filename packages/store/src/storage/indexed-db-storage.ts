import { describeValue } from 'deltaset';
import { type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import type { TabMessage } from './format.js';
import type { StoreStorage } from './store-storage.js';

const RECORDS = 'records';
const BY_AREA = 'area';

/**
 * The options of `indexedDbStorage`.
 * @example
 * const options: IndexedDbOptions = { version: 2 };
 */
export interface IndexedDbOptions {
  /** Change it when your rows get another shape. The stored rows are then dropped, and the pending writes kept. */
  version?: number | string;
}

/**
 * Keeps a store's rows and pending writes in IndexedDB, shared by all tabs that use the same name. Put the user's id into the
 * name, so that one user's writes are never sent as another's.
 *
 * Cost: O(1) an edit, amortised; O(n) to start, and after a load of all rows.
 * @example
 * createStore({ tables, save, storage: indexedDbStorage(`shop ${user.id}`, { version: 1 }) });
 */
export function indexedDbStorage(name: string, { version }: IndexedDbOptions = {}): StoreStorage {
  if (typeof name !== 'string' || name === '')
    throw new TypeError(
      `indexedDbStorage(name): name must be a string that is not empty, got ${describeValue(name)}`,
    );
  const database = new Database(name);
  const listeners = new Set<(message: unknown) => void>();
  const openChannel = (): BroadcastChannel | undefined =>
    globalThis.BroadcastChannel && new BroadcastChannel(`deltaset ${name}`);

  return {
    version,
    list: (area, after) =>
      database.run('readonly', async ({ store }) => {
        const index = store.index(BY_AREA);
        if (after === 0) return (await index.getAllKeys(area)) as number[];
        const numbers: number[] = [];
        let cursor = await index.openKeyCursor(area);
        if (cursor && (cursor.primaryKey as number) <= after)
          cursor = await cursor.continuePrimaryKey(area, after + 1);
        for (; cursor; cursor = await cursor.continue()) numbers.push(cursor.primaryKey as number);
        return numbers;
      }),
    get: (numbers) =>
      database.run('readonly', ({ store }) =>
        Promise.all(numbers.map(async (each) => (await store.get(each))?.value)),
      ),
    commit: ({ add, remove }) =>
      database.run('readwrite', async (transaction) => {
        const requests: Promise<unknown>[] = [];
        try {
          for (const { area, value } of add) requests.push(transaction.store.add({ area, value }));
          for (const number of remove) requests.push(transaction.store.delete(number));
          // Without this, a transaction needs the page to go on running, which a closed or frozen one does not.
          transaction.commit?.();
        } catch (error) {
          void Promise.allSettled(requests);
          transaction.abort();
          throw error;
        }
        // If the quota is full, the transaction has the cause, and its requests only say that it was aborted.
        const [, numbers] = await Promise.all([transaction.done, Promise.allSettled(requests)]);
        return numbers.slice(0, add.length).map((result) => (result as PromiseFulfilledResult<number>).value);
      }),
    async clear() {
      const message: TabMessage = { type: 'cleared' };
      for (const listener of [...listeners]) listener(message);
      const channel = openChannel();
      channel?.postMessage(message);
      channel?.close();
      await database.run('readwrite', ({ store, done }) => Promise.all([store.clear(), done]));
      if (listeners.size === 0) database.close();
    },
    connect(onMessage) {
      const channel = openChannel();
      channel?.addEventListener('message', ({ data }) => onMessage(data));
      listeners.add(onMessage);
      return {
        send: (message) => channel?.postMessage(message),
        close() {
          channel?.close();
          listeners.delete(onMessage);
          if (listeners.size === 0) database.close();
        },
      };
    },
  };
}

/**
 * A connection that opens when it is needed, and again after the browser has closed it. IndexedDB's own version stays 1,
 * since a frozen tab would hold up an upgrade for ever.
 */
class Database {
  private opening: Promise<IDBPDatabase> | undefined = undefined;

  constructor(private readonly name: string) {}

  async run<Mode extends 'readonly' | 'readwrite', R>(
    mode: Mode,
    use: (transaction: IDBPTransaction<unknown, [typeof RECORDS], Mode>) => Promise<R>,
  ): Promise<R> {
    const opening = this.open();
    const database = await opening;
    let transaction: IDBPTransaction<unknown, [typeof RECORDS], Mode>;
    try {
      transaction = database.transaction(RECORDS, mode);
    } catch {
      // Safari closes a connection without an event.
      this.forget(opening);
      transaction = (await this.open()).transaction(RECORDS, mode);
    }
    transaction.done.catch(() => {});
    return use(transaction);
  }

  /** Transactions that have been asked for still run. */
  close(): void {
    const { opening } = this;
    this.opening = undefined;
    void opening?.then((database) => database.close()).catch(() => {});
  }

  private open(): Promise<IDBPDatabase> {
    if (!globalThis.indexedDB) return Promise.reject(new Error('there is no IndexedDB here'));
    if (this.opening) return this.opening;
    const opening: Promise<IDBPDatabase> = openDB(this.name, 1, {
      upgrade: (database) =>
        void database.createObjectStore(RECORDS, { autoIncrement: true }).createIndex(BY_AREA, 'area'),
      // Someone is deleting the database, which waits for this connection to close.
      blocking: () => this.close(),
      terminated: () => this.forget(opening),
    });
    opening.catch(() => this.forget(opening));
    return (this.opening = opening);
  }

  private forget(opening: Promise<IDBPDatabase>): void {
    if (this.opening === opening) this.opening = undefined;
  }
}
