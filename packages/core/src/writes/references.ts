// A field in a table's `references` holds a key of another table, or an array of them. While that key is temporary, the
// write waits for the add, is refused with it, and gets the key that the server gives.
import { isSame } from '../changes/change-set.js';
import { scheduler } from '../propagation/scheduler.js';
import { ownField, withFields } from './lay-over.js';
import { type TableStep, type WriteTable, replaceChange } from './write-table.js';
import type { Change, Fields } from './write.js';

const valuesOf = (change: Change): Fields =>
  change.type === 'add' ? change.item : change.type === 'update' ? change.fields : {};

/** A change in which `keyFor` has replaced each key that it refers to. The same object if no key differs. */
export function mapReferences(
  table: WriteTable,
  change: Change,
  keyFor: (target: WriteTable, key: unknown) => unknown,
): Change {
  let values = valuesOf(change);
  for (const [name, target] of table.references) {
    const held = ownField(values, name);
    if (held === undefined || held === null) continue;
    const keys = Array.isArray(held) ? held : [held];
    const mapped = keys.map((key) => keyFor(target, key));
    if (mapped.some((key, i) => !isSame(key, keys[i])))
      values = withFields(values, { [name]: Array.isArray(held) ? mapped : mapped[0] });
  }
  if (change.type === 'remove' || values === valuesOf(change)) return change;
  return change.type === 'add' ? { ...change, item: values } : { ...change, fields: values };
}

/** Ties a step to the pending adds that it refers to. Call it when its write is whole, which may add them itself. */
export function linkReferences(step: TableStep): void {
  mapReferences(step.table, step.change, (target, key) => {
    const add = target.queueOf(key)?.latestAdd;
    if (!add) return key;
    step.write.dependOn(add.write);
    (add.referrers ??= []).push(step);
    scheduler.onRollback(() => add.referrers!.pop());
    return key;
  });
}

/** Gives the steps that refer to an add the key that it has now, in place of `from`. Returns those that have changed. */
export function followKey(add: TableStep, from: unknown): TableStep[] {
  const keyFor = (target: WriteTable, key: unknown): unknown =>
    target === add.table && isSame(key, from) ? add.change.key : key;
  return (add.referrers ?? []).filter((step) => {
    const change = mapReferences(step.table, step.change, keyFor);
    if (change === step.change || step.write.isOver) return false;
    replaceChange(step, change);
    step.table.publish(change.key);
    return true;
  });
}
