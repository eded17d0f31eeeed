// The changes folder treats a changeset as a value: its types, and pure functions that check, apply, compose, invert
// and diff it. Applying a changeset's changes in order, with the indexes that they name, always gives the next state.
import type { Entries } from '../structures/steady-map.js';

/**
 * One step in a list's history. `index` is exact at the moment the step is applied; for a `move` it is where
 * the item ends up. `refresh` says that the item was changed in place.
 * @example
 * const change: ListChange<string> = { reason: 'add', index: 0, item: 'a' };
 */
export type ListChange<T> =
  | { reason: 'add' | 'remove' | 'refresh'; index: number; item: T }
  | { reason: 'addRange' | 'removeRange' | 'clear'; index: number; items: readonly T[] }
  | { reason: 'replace'; index: number; item: T; previous: T }
  | { reason: 'move'; index: number; item: T; previousIndex: number };

/**
 * What happened to one key of a cache. `refresh` says that the item was changed in place.
 * @example
 * const change: CacheChange<string, number> = { reason: 'replace', key: 1, item: 'b', previous: 'a' };
 */
export type CacheChange<T, K> =
  | { reason: 'add' | 'remove' | 'refresh'; key: K; item: T }
  | { reason: 'replace'; key: K; item: T; previous: T };

/**
 * The changes that one edit made to a list, in the order in which they apply.
 * @example
 * const stream: Observable<ListChangeSet<string>> = new SourceList(['a']).connect();
 */
export interface ListChangeSet<T> {
  kind: 'list';
  /** True for a stream's first changeset, which holds the whole state. */
  initial: boolean;
  changes: readonly ListChange<T>[];
}

/**
 * The net changes that one edit made to a cache. It names each key at most once.
 * @example
 * const stream: Observable<CacheChangeSet<Flight, number>> = flights.connect();
 */
export interface CacheChangeSet<T, K> {
  kind: 'cache';
  /** True for a stream's first changeset, which holds the whole state. */
  initial: boolean;
  changes: readonly CacheChange<T, K>[];
}

/**
 * A changeset of either kind.
 * @example
 * const isEmpty = (changeSet: ChangeSet) => changeSet.changes.length === 0;
 */
export type ChangeSet<T = unknown, K = unknown> = ListChangeSet<T> | CacheChangeSet<T, K>;

/**
 * The item type of a changeset type.
 * @example
 * type Item = ItemOf<ListChangeSet<string>>; // string
 */
export type ItemOf<S> =
  S extends ListChangeSet<infer T> ? T : S extends CacheChangeSet<infer T, unknown> ? T : never;

/**
 * The key type of a changeset type; `undefined` for a list.
 * @example
 * type Key = KeyOf<CacheChangeSet<string, number>>; // number
 */
export type KeyOf<S> = S extends CacheChangeSet<unknown, infer K> ? K : undefined;

/**
 * A plain changeset type with the kind and keys of `S`, and items of type `R`.
 * @example
 * type Names = WithItem<CacheChangeSet<Flight, number>, string>; // CacheChangeSet<string, number>
 */
export type WithItem<S, R = ItemOf<S>> =
  S extends CacheChangeSet<unknown, infer K> ? CacheChangeSet<R, K> : ListChangeSet<R>;

export type Kind = ChangeSet['kind'];
export type Change<T = unknown, K = unknown> = ListChange<T> | CacheChange<T, K>;

/** The one place where a kind is paired with changes that the caller knows to be of that kind. */
export function changeSetOf<S extends ChangeSet>(
  kind: Kind,
  initial: boolean,
  changes: readonly Change[],
  windowFields?: object,
): S {
  return (windowFields ? { kind, initial, changes, ...windowFields } : { kind, initial, changes }) as S;
}

export function initialList<T>(items: readonly T[]): ListChangeSet<T> {
  return changeSetOf('list', true, items.length > 0 ? [{ reason: 'addRange', index: 0, items }] : []);
}

export function initialCache<T, K>(entries: Entries<K, T>): CacheChangeSet<T, K> {
  const changes: CacheChange<T, K>[] = [];
  entries.forEach((item, key) => changes.push({ reason: 'add', key, item }));
  return { kind: 'cache', initial: true, changes };
}

/** By how much the changes alter the number of items. */
export function growthOf(changes: readonly Change[]): number {
  let growth = 0;
  for (const change of changes) {
    if ('items' in change)
      growth += change.reason === 'addRange' ? change.items.length : -change.items.length;
    else if (change.reason === 'add') growth++;
    else if (change.reason === 'remove') growth--;
  }
  return growth;
}

/** Equality as `Map` keys have it. */
export function isSame(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}
