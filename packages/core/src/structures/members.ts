import { IntColumn, type RowId } from './column.js';

/** The stamp of a row whose number is in use, though it is no member. */
const RESERVED = -1;

/** A set of rows that knows their order of arrival: each has a stamp, and a later one has a greater. */
export class Members {
  size = 0;
  private readonly stamps = new IntColumn();
  private nextStamp = 1;
  /** Where the search for an unused number goes on. */
  private cursor = 0;

  /** A number above all members. */
  get width(): number {
    return this.stamps.width;
  }

  has(row: RowId): boolean {
    return this.stamps.get(row) > 0;
  }

  /** Negative if `a` arrived before `b`. */
  compare(a: RowId, b: RowId): number {
    return this.stamps.get(a) - this.stamps.get(b);
  }

  /** Adds a row that is no member. */
  add(row: RowId): void {
    if (this.nextStamp > 8 * this.size + 64) this.restamp();
    this.stamps.put(row, this.nextStamp++);
    this.size++;
  }

  /** Removes a member. Call `trim` after the last. */
  delete(row: RowId): void {
    this.stamps.put(row, 0);
    this.size--;
  }

  /** Removes a member, but keeps its number in use until `free`. */
  retire(row: RowId): void {
    this.stamps.put(row, RESERVED);
    this.size--;
  }

  /** Puts an unused number to use. It stays within a quarter above the number of rows, however they churn. */
  takeNumber(): RowId {
    const { stamps } = this;
    if (this.cursor > 1.25 * stamps.count + 8) this.cursor = 0;
    while (stamps.get(this.cursor) !== 0) this.cursor++;
    stamps.put(this.cursor, RESERVED);
    return this.cursor++;
  }

  free(row: RowId): void {
    this.stamps.set(row, 0);
  }

  reserve(width: number, count?: number): void {
    this.stamps.reserve(width, count);
  }

  trim(): void {
    this.stamps.trim();
  }

  /** The members in any order. O(n). */
  toArray(): Int32Array {
    return this.stamps.positiveRows();
  }

  /** The members in order of arrival. O(n). */
  inOrder(): Int32Array {
    const { stamps } = this;
    const rows = this.toArray();
    let sorted = 1;
    while (sorted < rows.length && stamps.get(rows[sorted - 1]) < stamps.get(rows[sorted])) sorted++;
    if (sorted >= rows.length) return rows;
    const byStamp = new Int32Array(this.nextStamp);
    for (let i = 0; i < rows.length; i++) byStamp[stamps.get(rows[i])] = rows[i] + 1;
    for (let stamp = 0, found = 0; found < rows.length; stamp++) {
      rows[found] = byStamp[stamp] - 1;
      found += -byStamp[stamp] >>> 31;
    }
    if (this.nextStamp > 2 * this.size) this.restamp(rows);
    return rows;
  }

  /** Closes the gaps between the stamps, so that they neither overflow nor slow `inOrder` down. */
  private restamp(rows = this.inOrder()): void {
    for (let i = 0; i < rows.length; i++) this.stamps.put(rows[i], i + 1);
    this.nextStamp = rows.length + 1;
  }
}
