import type { OperatorFunction } from 'rxjs';
import { checkFunction, describe } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { operator } from '../base/operator.js';
import { type Reason, RowTable, type TableRow } from '../base/row-table.js';

export interface Accumulator<V, Receipt, R> {
  /** Returns what `remove` will be given to take the value out again. */
  add(value: V): Receipt;
  remove(receipt: Receipt): void;
  result(): R;
}

/** One value from all items: at the start, then when it changes. Items whose value is ABSENT do not count. */
export function aggregating<S extends ChangeSet, V, Receipt, R>(
  name: string,
  valueOf: (item: ItemOf<S>) => V | typeof ABSENT,
  createAccumulator: () => Accumulator<V, Receipt, R>,
): OperatorFunction<S, R> {
  return operator<ItemOf<S>, R>(name, (vertex) => {
    const rows = new RowTable<ItemOf<S>>(name);
    const accumulator = createAccumulator();
    let latest: R | typeof ABSENT = ABSENT;
    const account = (row: TableRow<ItemOf<S>, undefined>, reason: Reason): void => {
      if (!isAbsent(row.shown)) accumulator.remove(row.shown as Receipt);
      const value = reason === 'remove' ? ABSENT : valueOf(row.item);
      row.shown = isAbsent(value) ? ABSENT : accumulator.add(value);
    };
    return (changeSet) => {
      if (!changeSet) return;
      // A cache's changes are net already, so they need no touches.
      if (changeSet.kind === 'cache' && rows.kind === 'cache') {
        for (const change of changeSet.changes) account(rows.applyUntouched(change), change.reason);
      } else {
        rows.apply(changeSet);
        for (const { row, reason } of rows.take()) if (reason !== 'move') account(row, reason);
      }
      const result = accumulator.result();
      if (!isSame(result, latest)) vertex.emit((latest = result));
    };
  });
}

/** Skips null and undefined, as SQL does, and refuses what is no number. */
export function numbers<T>(
  name: string,
  valueOf: (item: T) => number | null | undefined,
): (item: T) => number | typeof ABSENT {
  checkFunction(`${name}(valueOf)`, 'valueOf', valueOf);
  return (item) => {
    const value = valueOf(item);
    if (typeof value === 'number') return value;
    if (value === null || value === undefined) return ABSENT;
    throw new TypeError(`${name}(valueOf): valueOf must return a number, got ${describe(value)}`);
  };
}
