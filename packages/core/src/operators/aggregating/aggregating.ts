// The aggregating operators reduce rows to one value. Each remembers what every row has contributed, so that a removal
// takes out exactly that, and the result never depends on the order of edits.
import type { OperatorFunction } from 'rxjs';
import { checkFunction, describe } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../../changes/check-change.js';
import { ADD, MOVE, REMOVE } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Column, type RowId } from '../../structures/column.js';

export interface Accumulator<V, R> {
  add(value: V, row: RowId): void;
  /** Gets the value that `add` did. */
  remove(value: V, row: RowId): void;
  result(): R;
}

/** One value from all items: at the start, then when it changes. Items whose value is ABSENT do not count. */
export function aggregating<S extends ChangeSet, V, R>(
  name: string,
  valueOf: (item: ItemOf<S>) => V | Absent,
  createAccumulator: () => Accumulator<V, R>,
): OperatorFunction<S, R> {
  return operator<ItemOf<S>>(name, (vertex) => {
    const values = new Column<V | Absent>();
    const accumulator = createAccumulator();
    let latest: R | Absent = ABSENT;
    vertex.trace?.remembers<ItemOf<S>>((item, row) => isAlike(valueOf(item), values.get(row)));
    return (delta) => {
      const { length } = delta;
      if (delta.initial) values.reserve(delta.rows.members.width, length);
      for (let i = 0; i < length; i++) {
        const row = delta.row(i);
        const reason = delta.reason(i);
        if (reason === MOVE) continue;
        const previous = reason === ADD ? ABSENT : (values.get(row) as V | Absent);
        if (!isAbsent(previous)) accumulator.remove(previous, row);
        const value = reason === REMOVE ? ABSENT : valueOf(delta.item(i));
        if (!isAbsent(value)) accumulator.add(value, row);
        values.set(row, reason === REMOVE ? undefined : value);
      }
      if (length === 0 && !delta.initial) return;
      const result = accumulator.result();
      if (!isSame(result, latest)) vertex.emit((latest = result));
    };
  });
}

/** An object may be made anew at each call, so two of them show nothing. */
const isAlike = (a: unknown, b: unknown): boolean => isSame(a, b) || (Object(a) === a && Object(b) === b);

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
    const cure = typeof value === 'bigint' ? '; convert it with Number, or add BigInts with aggregate' : '';
    throw new TypeError(`${name}(valueOf): valueOf must return a number, got ${describe(value)}${cure}`);
  };
}
