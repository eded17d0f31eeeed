import { scheduler } from '../../propagation/scheduler.js';
import { ADD, type Delta, REMOVE, type Reason, exchanges } from '../../rows/passed/delta.js';
import { IntColumn, type RowId } from '../../structures/column.js';
import { ReusedList } from '../../structures/reused-list.js';
import { Failure, type Field, readValue } from '../columns/field.js';
import { type Value, isSameValue } from '../queries/values.js';
import type { IndexRows } from './index-rows.js';
import type { TouchLookup } from './route.js';

/** The memory for an edit of this many rows is kept for the next. */
const KEPT = 256;

/** The edit under way, in the index's own terms. Its touches are read by position, as those of its delta are. */
export class Edit<T> {
  delta!: Delta<T>;
  length = 0;
  /** Counts the edits, so that a view can tell one from the next. */
  serial = 0;
  /** By position: the row, which for an add is known once it is written; and the mask of its fields that differ. */
  rows = new Int32Array(KEPT);
  changed = new Int32Array(KEPT);
  /** The rows with an object that may have been changed in place, and the mask of the fields that hold one. */
  readonly mutations = new Map<RowId, number>();
  /** Whether a field's function has thrown for some row. */
  hasFailures = false;
  /** The values that differ: the three lists run side by side. */
  private readonly fields = new ReusedList<Field>();
  private readonly positions = new ReusedList<number>();
  private readonly values = new ReusedList<Value | Failure>();
  /** By row, its position plus one. It is made when it is first needed. */
  private positionByRow: IntColumn | undefined = undefined;

  constructor(private readonly index: IndexRows<T>) {}

  begin(delta: Delta<T>): void {
    const length = (this.length = (this.delta = delta).length);
    this.serial++;
    if (length > KEPT) this.allocate(length);
    for (let i = 0; i < length; i++) {
      this.rows[i] = this.index.numbers.get(delta.row(i)) - 1;
      this.changed[i] = delta.reason(i) === ADD || delta.reason(i) === REMOVE ? -1 : 0;
    }
  }

  /** Calls a field's function for each touched row, and notes the values that differ. Nothing is written yet. */
  read(field: Field, of: (item: T) => unknown): void {
    const { delta, rows, changed } = this;
    for (let i = 0; i < this.length; i++) {
      const row = rows[i];
      const reason = delta.reason(i);
      const mayBeMutated =
        reason !== ADD &&
        field.holdsMutableObject(row) &&
        (!exchanges(delta, i) || scheduler.refreshes.has(delta.previous(i)));
      if (mayBeMutated) this.mutations.set(row, (this.mutations.get(row) ?? 0) | field.bit);
      if (reason === REMOVE) continue;
      const value = readValue(of, delta.item(i));
      const hasFailed = typeof value === 'object' && value instanceof Failure;
      const mustWrite =
        reason === ADD || mayBeMutated || hasFailed || (field.failures.size > 0 && field.failures.has(row));
      if (!mustWrite && isSameValue(field.cells.get(row), value)) continue;
      this.hasFailures ||= hasFailed;
      changed[i] |= field.bit;
      this.fields.push(field);
      this.positions.push(i);
      this.values.push(value);
    }
  }

  /** Writes the values that differ, once the added rows have their numbers. Returns whether a field's kinds have changed. */
  writeValues(): boolean {
    const { fields, positions, values } = this;
    let hasNewKinds = false;
    for (let n = 0; n < fields.length; n++) {
      const field = fields.at(n);
      const { kinds } = field.cells;
      field.write(this.rows[positions.at(n)], values.at(n));
      hasNewKinds ||= kinds !== field.cells.kinds;
    }
    this.positionByRow = undefined;
    return hasNewKinds;
  }

  end(): void {
    if (this.length > KEPT) this.allocate(KEPT);
    if (this.mutations.size > 0) this.mutations.clear();
    this.fields.clear();
    this.positions.clear();
    this.values.clear();
    this.hasFailures = false;
    // A first delta lists every row, which is memory not to hold on to.
    this.delta = undefined!;
    this.positionByRow = undefined;
  }

  reason(position: number): Reason {
    return this.delta.reason(position);
  }

  /** The position of a row's touch, or -1. Once the edit is written, a removed row's number may be an added row's. */
  positionOf(row: RowId): number {
    if (!this.positionByRow) {
      const positions = (this.positionByRow = new IntColumn());
      positions.reserve(this.index.capacity, this.length);
      for (let i = 0; i < this.length; i++)
        if (this.rows[i] >= 0 && (this.reason(i) !== REMOVE || positions.get(this.rows[i]) === 0))
          positions.put(this.rows[i], i + 1);
    }
    return this.positionByRow.get(row) - 1;
  }

  readonly touches: TouchLookup = (row) => {
    const i = this.positionOf(row);
    return i < 0 ? undefined : { reason: this.reason(i), changed: this.changed[i] };
  };

  private allocate(length: number): void {
    this.rows = new Int32Array(length);
    this.changed = new Int32Array(length);
  }
}
