/// <reference lib="esnext.disposable" preserve="true" />
import type {
  Handle,
  ObservableCache,
  PendingRow,
  Recipe,
  RefusedRow,
  RetryOptions,
  WriteChange,
} from 'deltaset';
import type { Observable } from 'rxjs';
import type { StoreStorage } from './storage/store-storage.js';

/**
 * What `load` is asked for. To give `cursor`, `since` and `subset` their types, annotate the parameter.
 * @example
 * const load = ({ cursor, signal }: LoadRequest<number>) => api.orders({ after: cursor }, signal);
 */
export interface LoadRequest<Cursor = unknown, Checkpoint = unknown, Filter = unknown> {
  /** The `next` of the page before. Undefined for the first page. */
  readonly cursor: Cursor | undefined;
  /** The `checkpoint` of the last load, if it gave one. */
  readonly since: Checkpoint | undefined;
  /** What was passed to `require`. Undefined for all rows. */
  readonly subset: Filter | undefined;
  /** Aborted when a newer load replaces this one, or nothing needs it any more. */
  readonly signal: AbortSignal;
}

/**
 * What `load` resolves with: a page of all rows; or, if it was given `since`, a page of what has changed since then.
 * @example
 * const page: LoadResult<Order, number> = { rows, next: rows.at(-1)?.id };
 */
export type LoadResult<T, K> = (
  | { readonly rows: readonly T[] }
  | { readonly changed?: readonly T[]; readonly removed?: readonly K[]; readonly rows?: undefined }
) & {
  /** The cursor of the next page. If it is missing, null, false or empty, the load is over. */
  readonly next?: unknown;
  /** Where the server's history stood when the load began to read. The next load gets it as `since`. */
  readonly checkpoint?: unknown;
};

/**
 * One table of a store.
 * @example
 * const orders: TableOptions<Order, number> = { keyOf: (order) => order.id, load: () => api.orders() };
 */
export interface TableOptions<T, K, TableName = string> {
  /** Gives a row's key: a string, a number or a BigInt. */
  keyOf(row: T): K;
  /** Gives a value that grows whenever the row changes. With it, a row never goes back, in whatever order news arrives. */
  versionOf?(row: T): number | bigint | string | Date;
  load(request: LoadRequest): LoadResult<T, K> | PromiseLike<LoadResult<T, K>>;
  /** If true, nothing is loaded until `require` or `refresh` is called. */
  lazy?: boolean;
  /** For how long after a load the table is not loaded again when the page comes online or to the front. By default 30,000. */
  freshMs?: number;
  /** By field, the table whose key it holds, or an array of whose keys. Such a field follows a temporary key. */
  references?: { readonly [Field in keyof T]?: TableName };
  /** For a server that gives keys, and whose push may come before its answer: the temporary key that a row was added under. */
  addedAs?(row: T): K | null | undefined;
}

/**
 * One change of a write, as `save` gets it.
 * @example
 * const change: StoreChange<{ orders: Order }> = { table: 'orders', type: 'remove', key: 7 };
 */
export type StoreChange<Rows, Keys = { [Name in keyof Rows]: unknown }> = {
  [Name in keyof Rows]: WriteChange<Rows[Name], Keys[Name & keyof Keys]> & { readonly table: Name };
}[keyof Rows];

/**
 * What a server tells of its rows, by table.
 * @example
 * const push: StoreNews<{ orders: Order }> = { orders: { changed: [order], removed: [7] } };
 */
export type StoreNews<Rows, Keys = { [Name in keyof Rows]: unknown }> = {
  readonly [Name in keyof Rows]?: {
    readonly changed?: readonly Rows[Name][];
    readonly removed?: readonly Keys[Name & keyof Keys][];
  };
};

/**
 * What `save` may resolve with: the rows as the server has stored them, and the keys that it has given.
 * @example
 * const answer: SaveResult<{ orders: Order }> = { orders: { changed: [order], keys: [[-1, order.id]] } };
 */
export type SaveResult<Rows, Keys = { [Name in keyof Rows]: unknown }> = StoreNews<Rows, Keys> & {
  readonly [Name in keyof Rows]?: {
    readonly keys?: readonly (readonly [
      temporary: Keys[Name & keyof Keys],
      given: Keys[Name & keyof Keys],
    ])[];
  };
};

/**
 * The options of `createStore`. `retry` and its delays hold for loads and saves.
 * @example
 * const options: StoreOptions<{ orders: Order }, { orders: number }> = { tables: { orders }, save };
 */
export interface StoreOptions<Rows, Keys> extends RetryOptions {
  tables: { [Name in keyof Rows]: TableOptions<Rows[Name], unknown, NoInfer<keyof Rows>> } & {
    [Name in keyof Keys]: { keyOf(row: never): Keys[Name] };
  };
  /**
   * Saves one write, and rejects to refuse it. If it resolves with nothing, the changes themselves are confirmed. `id` stays
   * the same when the write is sent again. A store without `save` can only be read.
   */
  save?(
    changes: NoInfer<StoreChange<Rows, Keys>>[],
    request: { readonly id: string; readonly signal: AbortSignal },
  ): NoInfer<SaveResult<Rows, Keys> | void | PromiseLike<SaveResult<Rows, Keys> | void>>;
  /** Hears of each refused write; and, with no changes, of a load or of storage that has failed. By default, a warning. */
  onError?(error: unknown, changes: NoInfer<StoreChange<Rows, Keys>>[]): void;
  /** Where rows and pending writes outlive the page. */
  storage?: StoreStorage;
}

/**
 * How far a table, or a subset, has been loaded.
 * @example
 * orders.status.subscribe(({ state, count }: LoadStatus) => show(state === 'loading' ? `${count} so far` : state));
 */
export interface LoadStatus {
  /**
   * `loading` until the rows have all arrived once. `stale` while they are loaded again, or have only come from storage.
   * `failed` if the latest load has failed for good; the rows stay as they were.
   */
  readonly state: 'loading' | 'ready' | 'stale' | 'failed';
  /** Why the latest attempt has failed, also while it waits to be tried again. */
  readonly error?: unknown;
  /** How many rows the loads have brought so far. */
  readonly count: number;
}

/**
 * Some rows of a table, which stay until it is disposed.
 * @example
 * const year: Subset = orders.require({ year: 2019 });
 */
export interface Subset extends Handle {
  /** The current status, then each different one. */
  readonly status: Observable<LoadStatus>;
  /** Loads it again. */
  refresh(): Promise<void>;
}

/**
 * A table's confirmed rows under its pending writes. Its stream starts with its first rows. Each write gives a promise that
 * resolves when it is confirmed and rejects if it is refused, which nobody need await.
 * @example
 * await orders.update(7, (order) => { order.status = 'paid'; });
 */
export interface Table<T, K> extends ObservableCache<T, K> {
  /** Saves the fields that an Immer recipe changes of the row as it shows. A missing row is a `RangeError`. */
  update(key: K, recipe: Recipe<T>): Promise<void>;
  /** Saves these fields, whether or not the row is here, and though they may be the same. */
  patch(key: K, fields: Partial<T>): Promise<void>;
  /** Resolves with the row's key, which is another if the server has given one. */
  add(row: T): Promise<K>;
  remove(key: K): Promise<void>;
  /** The rows that have writes to be saved, by key. */
  readonly pending: ObservableCache<PendingRow<T, K>, K>;
  /** The rows whose write was refused, each until its next write or `dismiss`. It keeps the latest 1,000. */
  readonly refused: ObservableCache<RefusedRow<T, K>, K>;
  /** Takes a row out of `refused`. */
  dismiss(key: K): void;
  /** The current status, then each different one. For a lazy table, that of its subsets together. */
  readonly status: Observable<LoadStatus>;
  /** Loads the table and its subsets again, in place of any load that is under way. It rejects if that fails. */
  refresh(): Promise<void>;
  /** Loads a subset, which is any plain data that `load` understands. Equal ones share a load. */
  require(subset: unknown): Subset;
}

/**
 * Tables that are loaded and saved together. `dispose` stops all loading and saving, and completes their streams.
 * @example
 * const shop: Store<{ orders: Order }, { orders: number }> = createStore({ tables: { orders }, save });
 */
export interface Store<Rows, Keys> extends Handle {
  readonly tables: { readonly [Name in keyof Rows]: Table<Rows[Name], Keys[Name & keyof Keys]> };
  /** Makes one write of all that `action` writes to any of the tables: shown, saved and refused together. */
  edit(action: () => void): Promise<void>;
  /** Takes in a push, as one transaction. */
  receive(news: StoreNews<Rows, Keys>): void;
  /** For signing out: empties and disposes the store, in every tab, and deletes its stored rows and pending writes. */
  clear(): Promise<void>;
}
