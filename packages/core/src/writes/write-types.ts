import type { ObservableCache } from '../sources/live-collection.js';
import type { Recipe } from '../sources/run-recipe.js';
import type { RetryOptions } from './retries.js';

/**
 * One change of a write, as plain data. An update has the new values of the fields that changed.
 * @example
 * const change: WriteChange<Issue, number> = { type: 'update', key: 7, fields: { status: 'done' } };
 */
export type WriteChange<T, K> =
  | { readonly type: 'update'; readonly key: K; readonly fields: Partial<T> }
  | { readonly type: 'add'; readonly key: K; readonly item: T }
  | { readonly type: 'remove'; readonly key: K };

/**
 * The second argument of `save`.
 * @example
 * const save = async (changes, { confirm }: Saving<number>) => {
 *   const rows = await post(changes);
 *   confirm(() => issues.addOrUpdateMany(rows));
 * };
 */
export interface Saving<K> {
  /** Names this write, and no other anywhere. It stays the same when the write is saved again. */
  readonly id: string;
  /** Accepts the write now, and drops it in one transaction with `edit`, which puts the server's answer into the source. */
  confirm(edit?: () => void): void;
  /** Says that the server has given an added row another key. Pending and later writes follow that. */
  rekey(from: K, to: K): void;
}

/**
 * The options of `createWrites`.
 * @example
 * createWrites({ keyOf: (issue: Issue) => issue.id, save: (changes) => remote.call('save', changes) });
 */
export interface WritesOptions<T, K> extends RetryOptions {
  /** The same key as the confirmed rows have. */
  keyOf(item: T): K;
  /** Resolves when the confirmed rows have the changes, and rejects to refuse them. */
  save(changes: WriteChange<T, K>[], saving: Saving<K>): unknown;
  /** Hears of each refusal. By default, a warning. */
  onError?(error: unknown, changes: WriteChange<T, K>[]): void;
  /** For a server that gives keys, and whose row may come before its answer: the key under which a confirmed row was added. */
  addedAs?(item: T): K | null | undefined;
}

/**
 * What waits to be saved of one row, oldest first.
 * @example
 * const isSaving = writes.pending.has(issue.id);
 */
export interface PendingRow<T, K> {
  readonly key: K;
  readonly changes: readonly WriteChange<T, K>[];
  /** While the first of its writes waits to be tried again, and during that attempt: why the last one failed. */
  readonly error?: unknown;
  /** In a store with `storage`: whether all of its writes would outlive the page. */
  readonly isStored?: boolean;
}

/**
 * What was last refused of one row, and why.
 * @example
 * const reason = writes.refused.get(issue.id)?.error;
 */
export interface RefusedRow<T, K> extends PendingRow<T, K> {
  readonly error: unknown;
}

/**
 * Writes that show at once, wherever `withWrites` stands. Each call gives a promise that resolves when the confirmed
 * rows have the write, and rejects if it is refused. Nobody need await it.
 * @example
 * await writes.update(issue, (draft) => { draft.status = 'done'; });
 */
export interface Writes<T, K> {
  /**
   * Saves the fields that an Immer recipe changes of the row as it shows now; or of `item`, if no view shows the row. If
   * it changes none, nothing is saved.
   */
  update(item: T, recipe: Recipe<T>): Promise<void>;
  /** Saves these fields of the row under a key. It needs no item, and always saves. */
  patch(key: K, fields: Partial<T>): Promise<void>;
  /** Resolves with the row's key, which is another if the server has given one. */
  add(item: T): Promise<K>;
  remove(item: T): Promise<void>;
  /** Makes one write of all that `action` writes: shown, saved and refused together. If it throws, there is none. */
  edit(action: () => void): Promise<void>;
  /** The rows that have writes to be saved, by key. */
  readonly pending: ObservableCache<PendingRow<T, K>, K>;
  /** The rows whose write was refused, each until its next write or `dismiss`. It keeps the latest 1,000. */
  readonly refused: ObservableCache<RefusedRow<T, K>, K>;
  /** Takes a row out of `refused`. */
  dismiss(key: K): void;
}
