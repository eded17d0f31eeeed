import { Column, IntColumn, type RowId } from '../../structures/column.js';
import { Members } from '../../structures/members.js';
import { type Bits, widened } from '../columns/bits.js';
import { type RowSpace, Field } from '../columns/field.js';

/**
 * An index's rows: their items and keys. They have numbers of their own, without many gaps, so that a column's
 * length follows their count; and they stay whole while those above are changing.
 */
export class IndexRows<T> implements RowSpace {
  capacity = 0;
  present: Bits = new Int32Array(0);
  members = new Members();
  items = new Column<T>();
  readonly keys: Field = new Field(undefined, { bit: 0, options: {} }, this);
  /** By input row, the row here plus one. */
  readonly numbers = new IntColumn();

  get size(): number {
    return this.members.size;
  }

  /** Whether so many rows have gone that the rest should be numbered anew. */
  get isSparse(): boolean {
    return this.capacity > 4 * this.size + 256;
  }

  item(row: RowId): T {
    return this.items.get(row) as T;
  }

  /** Sorts some rows in place, by when they came to the index. O(k) if they are in that order already. */
  inArrivalOrder(rows: RowId[]): RowId[] {
    const { members } = this;
    return rows.some((row, i) => i > 0 && members.compare(rows[i - 1], row) > 0)
      ? rows.sort((a, b) => members.compare(a, b))
      : rows;
  }

  /** Has each column make room for this many rows. */
  reserve(count: number, fields: readonly Field[]): void {
    if (count <= this.capacity) return;
    this.capacity = capacityFor(Math.max(count, 1.25 * this.capacity));
    this.present = widened(this.present, this.capacity >> 5);
    this.members.reserve(count);
    this.items.reserve(count);
    for (const field of [this.keys, ...fields]) field.grow(this.capacity);
  }

  add(origin: RowId, key: unknown, item: T, fields: readonly Field[]): RowId {
    const row = this.members.takeNumber();
    this.reserve(row + 1, fields);
    this.members.add(row);
    this.numbers.put(origin, row + 1);
    this.items.set(row, item);
    this.keys.writeKey(row, key);
    this.present[row >> 5] |= 1 << row;
    return row;
  }

  remove(origin: RowId, row: RowId): void {
    this.present[row >> 5] &= ~(1 << row);
    this.members.retire(row);
    this.members.free(row);
    this.numbers.set(origin, 0);
    this.items.set(row, undefined);
    this.keys.erase(row);
  }

  /** Closes the gaps. Gives each old number's new one. */
  renumber(fields: readonly Field[]): (row: RowId) => RowId {
    const { items, members, numbers } = this;
    const origins = members.toArray().sort();
    const numberOf = new IntColumn();
    this.capacity = capacityFor(origins.length);
    this.present = new Int32Array(this.capacity >> 5);
    this.items = new Column();
    this.members = new Members();
    origins.forEach((origin, row) => {
      numberOf.put(origin, this.members.takeNumber() + 1);
      this.items.set(row, items.get(origin));
      this.present[row >> 5] |= 1 << row;
    });
    for (const origin of members.inOrder()) this.members.add(numberOf.get(origin) - 1);
    numbers.visitPositive((rows, count) => {
      for (let i = 0; i < count; i++) numbers.put(rows[i], numberOf.get(numbers.get(rows[i]) - 1));
    });
    for (const field of [this.keys, ...fields]) field.renumber(origins);
    return (row) => numberOf.get(row) - 1;
  }
}

/** Whole fours of words, with a little room for the first adds. */
const capacityFor = (count: number): number => (count + (count >> 8) + 128) & ~127;
