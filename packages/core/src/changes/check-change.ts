import { describe } from './arguments.js';
import { ChangeSetError } from './change-set-error.js';
import { type CacheChange, type ChangeSet, type Kind, type ListChange, isSame } from './change-set.js';
import type { Entries } from '../structures/steady-map.js';

/** What a check reads of the list that a change is about to be applied to. */
export interface HeldItems<T> {
  readonly size: number;
  at(index: number): T;
  slice(start: number, end: number): T[];
}

/** Stands for "no item" where `undefined` may be an item. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol('absent');
export type Absent = typeof ABSENT;

/** V8 reads the left side of `===` from memory. With an old item there, each test would be a cache miss. */
export function isAbsent(value: unknown): value is Absent {
  return ABSENT === value;
}

export function lookUp<T, K>(entries: Entries<K, T>, key: K): T | Absent {
  const item = entries.get(key);
  return item !== undefined || entries.has(key) ? (item as T) : ABSENT;
}

/** Throws a ChangeSetError unless the change applies to the list. */
export function checkListChange<T>(name: string, change: ListChange<T>, held: HeldItems<T>): void {
  if (!fitsList(change, held)) {
    throw cannotApply(name, `${change.reason} at index ${change.index} of a list of ${held.size}`);
  }
}

/** Throws a ChangeSetError unless the change applies to a cache that holds `held` under its key. */
export function checkCacheChange<T>(name: string, change: CacheChange<T, unknown>, held: T | Absent): void {
  const { reason } = change;
  const fits =
    reason === 'replace'
      ? isCopy(held, change.previous)
      : reason === 'add'
        ? isAbsent(held)
        : (reason === 'remove' || reason === 'refresh') && isCopy(held, change.item);
  if (!fits) throw cannotApply(name, `${reason} of key ${describe(change.key)}`);
}

export function checkChangeSet(name: string, changeSet: ChangeSet): void {
  if (!Array.isArray(changeSet?.changes))
    throw new TypeError(
      `${name}: expected a changeset, got ${describe(changeSet)}; start from source.connect()`,
    );
}

/** An empty changeset suits either kind: a stream over no streams cannot yet know its own. */
export function checkKind(name: string, content: ChangeSet | { kind: Kind; size: number }, kind: Kind): void {
  if (content.kind !== kind && ('size' in content ? content.size : content.changes.length) > 0) {
    const cure = kind === 'list' ? 'sort or removeKey' : 'addKey';
    throw new TypeError(
      `${name}: expected a ${kind} stream, got a ${content.kind} stream; convert it with ${cure}`,
    );
  }
}

function fitsList<T>(change: ListChange<T>, held: HeldItems<T>): boolean {
  const { index } = change;
  switch (change.reason) {
    case 'add':
    case 'addRange':
      return spans(held, index, 0);
    case 'remove':
    case 'refresh':
      return spans(held, index, 1) && isCopy(held.at(index), change.item);
    case 'replace':
      return spans(held, index, 1) && isCopy(held.at(index), change.previous);
    case 'move':
      return (
        spans(held, index, 1) &&
        spans(held, change.previousIndex, 1) &&
        isCopy(held.at(change.previousIndex), change.item)
      );
    case 'removeRange':
    case 'clear': {
      const { items } = change;
      if (!spans(held, index, items.length) || (change.reason === 'clear' && items.length < held.size))
        return false;
      return held.slice(index, index + items.length).every((item, i) => isCopy(item, items[i]));
    }
    default:
      return false;
  }
}

function spans(held: HeldItems<unknown>, start: number, length: number): boolean {
  return Number.isInteger(start) && start >= 0 && start + length <= held.size;
}

/**
 * A changeset that came through `structuredClone` or JSON names a copy of the held item, so objects that
 * differ in identity are compared by content. The depth is capped because items may be cyclic.
 */
function isCopy(held: unknown, named: unknown, depth = 3): boolean {
  // `Object.is` knows one object for itself without reading it.
  return Object.is(held, named) || isSame(held, named) || hasSameContent(held, named, depth);
}

function hasSameContent(held: unknown, named: unknown, depth: number): boolean {
  if (typeof held !== 'object' || typeof named !== 'object' || !held || !named) return false;
  if (held instanceof Date) return isSame(+held, +named);
  if (depth === 0) return true;
  const fields = Object.entries(held);
  return (
    fields.length === Object.keys(named).length &&
    fields.every(([field, value]) => isCopy(value, (named as Record<string, unknown>)[field], depth - 1))
  );
}

function cannotApply(name: string, what: string): ChangeSetError {
  return new ChangeSetError(
    `${name}: cannot apply ${what}. A changeset was probably dropped (debounceTime, throttleTime, ` +
      `RxJS filter); use batch to slow a stream down`,
  );
}
