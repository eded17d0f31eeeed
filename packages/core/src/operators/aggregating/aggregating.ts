import type { OperatorFunction } from 'rxjs';
import { checkFunction, describe } from '../../changes/arguments.js';
import { type CacheChange, type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { ABSENT, checkCacheChange, checkKind, isAbsent } from '../../changes/check-change.js';
import { PairTable } from '../../structures/pair-table.js';
import { operator } from '../base/operator.js';
import { type Reason, RowTable } from '../base/row-table.js';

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
    type T = ItemOf<S>;
    let rows: RowTable<T> | undefined;
    // A cache's changes are net already and need no order, so an item and its receipt need no row.
    const keyed = new PairTable<T, unknown>();
    const accumulator = createAccumulator();
    let latest: R | typeof ABSENT = ABSENT;
    const exchange = (receipt: unknown, item: T, reason: Reason): unknown => {
      if (!isAbsent(receipt)) accumulator.remove(receipt as Receipt);
      const value = reason === 'remove' ? ABSENT : valueOf(item);
      return isAbsent(value) ? ABSENT : accumulator.add(value);
    };
    const applyKeyed = (change: CacheChange<T, unknown>): void => {
      const { reason } = change;
      const isHeld = keyed.seek(change.key);
      checkCacheChange(name, change, isHeld ? keyed.first : ABSENT);
      const item = reason === 'refresh' ? keyed.first : change.item;
      const receipt = exchange(isHeld ? keyed.second : ABSENT, item, reason);
      if (reason === 'remove') keyed.delete();
      else keyed.put(item, receipt);
    };
    return (changeSet) => {
      if (!changeSet) return;
      if (changeSet.kind === 'cache') {
        if (rows?.size) checkKind(name, changeSet, 'list');
        for (const change of changeSet.changes) applyKeyed(change);
      } else {
        if (keyed.size > 0) checkKind(name, changeSet, 'cache');
        (rows ??= new RowTable(name)).apply(changeSet);
        for (const { row, reason } of rows.take())
          if (reason !== 'move') row.shown = exchange(row.shown, row.item, reason);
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
