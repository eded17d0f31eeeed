import { isSame } from '../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import type { WriteChange } from './write-types.js';

type Fields = Record<string, unknown>;

/** A confirmed row, or ABSENT, with some pending changes applied in order. */
export function layOver<T, K>(
  confirmed: T | Absent,
  changes: readonly WriteChange<T, K>[],
  keyOf: (item: T) => K,
): T | Absent {
  let row = confirmed;
  for (const change of changes) {
    if (change.type === 'remove') row = ABSENT;
    else if (change.type === 'update') row = isAbsent(row) ? row : withFields(row, change.fields);
    // If the item was added under a temporary key and the server's row has arrived, the server's row wins.
    else if (isAbsent(row) || isSame(keyOf(change.item), change.key)) row = change.item;
  }
  return row;
}

/** A spread defines fields, and does not assign them, so one named `__proto__` is data. */
function withFields<T>(row: T, fields: Partial<T>): T {
  const prototype: object | null = Object.getPrototypeOf(row);
  const copy = { ...row, ...fields };
  return prototype === Object.prototype ? copy : Object.setPrototypeOf(copy, prototype);
}

/** The fields that differ between two items, or undefined if none does. A deleted field has the value undefined. */
export function fieldsBetween<T>(before: T, after: T): Partial<T> | undefined {
  const own = (item: T, name: string): unknown =>
    Object.hasOwn(item as Fields, name) ? (item as Fields)[name] : undefined;
  const names = [...new Set([...Object.keys(before as Fields), ...Object.keys(after as Fields)])];
  const changed = names.filter((name) => !isEqual(own(before, name), own(after, name)));
  return changed.length > 0
    ? (Object.fromEntries(changed.map((name) => [name, own(after, name)])) as Partial<T>)
    : undefined;
}

function isEqual(a: unknown, b: unknown): boolean {
  return isSame(a, b) || (a instanceof Date && b instanceof Date && isSame(a.getTime(), b.getTime()));
}
