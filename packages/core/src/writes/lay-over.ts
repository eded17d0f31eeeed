import { isSame } from '../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import type { NetChange } from './write-queue.js';
import type { Fields } from './write.js';

/** A confirmed row, or ABSENT, under its pending changes. */
export function layOver(confirmed: Fields | Absent, { base, fields }: NetChange): Fields | Absent {
  let row = confirmed;
  if (base?.change.type === 'remove') row = ABSENT;
  // Once the server has given an added row its key, the confirmed row under that key is the same row, and newer.
  else if (base?.change.type === 'add' && (isAbsent(row) || !base.isRekeyed)) row = base.change.item;
  return isAbsent(row) || !fields ? row : withFields(row, fields);
}

/**
 * A copy of a row, of the same class, with some other values. A spread defines fields, and does not assign them, so one
 * named `__proto__` is data.
 *
 * Cost: O(fields).
 * @example
 * const done = withFields(issue, { status: 'done' });
 */
export function withFields(row: Fields, fields: Fields): Fields {
  const prototype: object | null = Object.getPrototypeOf(row);
  const copy = { ...row, ...fields };
  return prototype === Object.prototype ? copy : Object.setPrototypeOf(copy, prototype);
}

export const ownField = (row: Fields, name: string): unknown =>
  Object.hasOwn(row, name) ? row[name] : undefined;

export const pickFields = (row: Fields, names: readonly string[]): Fields =>
  Object.fromEntries(names.map((name) => [name, ownField(row, name)]));

/** The fields that differ between two items, or undefined if none does. A deleted field has the value undefined. */
export function fieldsBetween(before: Fields, after: Fields): Fields | undefined {
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  const changed = names.filter((name) => !isEqual(ownField(before, name), ownField(after, name)));
  return changed.length > 0 ? pickFields(after, changed) : undefined;
}

/** An item under another key. Only `keyOf` knows which field holds the key, so each field with that value is tried. */
export function withKey(item: Fields, keyOf: (item: Fields) => unknown, key: unknown): Fields {
  const oldKey = keyOf(item);
  for (const name of Object.keys(item)) {
    const rekeyed = isSame(item[name], oldKey) && withFields(item, { [name]: key });
    if (rekeyed && isSame(keyOf(rekeyed), key)) return rekeyed;
  }
  return item;
}

function isEqual(a: unknown, b: unknown): boolean {
  return isSame(a, b) || (a instanceof Date && b instanceof Date && isSame(a.getTime(), b.getTime()));
}
