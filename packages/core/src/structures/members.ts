import { type Column, IntColumn, type RowId, type VisitRows } from './column.js';
import { spread } from './sequences.js';

/** The stamp of a row whose number is in use, though it is no member. */
const RESERVED = -1;
const MAX_STAMP = 2 ** 29;
const UNORDERED = 2 ** 30 - 1;

/** A set of rows that knows their order of arrival: each has a stamp, and a later one has a greater. */
export class Members {
  size = 0;
  private readonly stamps = new IntColumn();
  private nextStamp = 1;
  /** The latest arrival, while the order of arrival is that of the numbers; UNORDERED once it is not. */
  private latest = -1;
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
    if (this.nextStamp > MAX_STAMP) this.inOrder();
    this.latest = row >= this.latest || this.size === 0 ? row : UNORDERED;
    this.stamps.put(row, this.nextStamp++);
    this.size++;
  }

  /** Removes a member. Call `trim` after the last. */
  delete(row: RowId): void {
    this.stamps.put(row, 0);
    this.size--;
  }

  /** Keeps at the front those of some rows of which `isIn` says otherwise than this does, and counts them.
   * @param counts Whether an answer that is no boolean means yes. */
  keepDiffering<T>(
    rows: Int32Array,
    count: number,
    items: Column<T>,
    isIn: (item: T) => unknown,
    counts: (answer: unknown) => boolean,
  ): number {
    const stamps = this.stamps.array;
    const cells = items.array;
    let found = 0;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      const was = stamps && row < stamps.length ? stamps[row] > 0 : this.has(row);
      const answer = isIn((cells && row < cells.length ? cells[row] : items.get(row)) as T);
      if ((answer === true || (answer !== false && counts(answer))) !== was) rows[found++] = row;
    }
    return found;
  }

  /** Removes those of some rows that are members, and adds the others, in order. Call `trim` after the last. */
  toggle(rows: Int32Array, count: number): void {
    const { stamps } = this;
    if (this.nextStamp > MAX_STAMP) this.inOrder();
    if (this.size === 0) this.latest = -1;
    const before = stamps.count;
    const firstStamp = this.nextStamp;
    this.nextStamp = stamps.toggle(rows, count, firstStamp);
    this.size += stamps.count - before;
    for (let i = 0; i < count && this.latest !== UNORDERED && this.nextStamp > firstStamp; i++) {
      if (stamps.get(rows[i]) > 0) this.latest = rows[i] > this.latest ? rows[i] : UNORDERED;
    }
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
    // A key that comes and goes then keeps to one number, and no column grows for it.
    if (row === this.cursor - 1) this.cursor--;
  }

  reserve(width: number, count?: number): void {
    this.stamps.reserve(width, count);
  }

  trim(): void {
    this.stamps.trim();
  }

  /** Visits the members in any order. */
  visit(visit: VisitRows): void {
    this.stamps.visitPositive(visit);
  }

  visitInOrder(visit: VisitRows): void {
    if (this.isAscending) this.visit(visit);
    else visit(this.inOrder(), this.size);
  }

  /** About this many members, picked at random, but the same ones each time. */
  sample(count: number): RowId[] {
    const listed = this.stamps.array ? undefined : this.toArray();
    const positions = spread(listed?.length ?? this.width, this.size / count);
    return listed ? positions.map((i) => listed[i]) : positions.filter((row) => this.has(row));
  }

  /** The members in any order. O(n). */
  toArray(): Int32Array {
    const all = new Int32Array(this.size);
    let found = 0;
    this.visit((rows, count) => {
      for (let i = 0; i < count; i++) all[found++] = rows[i];
    });
    return all;
  }

  /** The members in order of arrival. It closes the gaps between their stamps, which makes the next call O(n). */
  inOrder(): Int32Array {
    const { stamps, size } = this;
    if (this.isAscending && this.nextStamp <= MAX_STAMP) return this.toArray();
    const rows =
      this.nextStamp > 16 * size ? this.toArray().sort((a, b) => this.compare(a, b)) : this.byStamp();
    for (let i = 0; this.nextStamp > size + 1 && i < size; i++) stamps.put(rows[i], i + 1);
    this.nextStamp = size + 1;
    return rows;
  }

  private get isAscending(): boolean {
    return this.latest !== UNORDERED && this.stamps.array !== undefined;
  }

  private byStamp(): Int32Array {
    const { stamps, size } = this;
    const slots = new Int32Array(this.nextStamp);
    this.visit((rows, count) => {
      for (let i = 0; i < count; i++) slots[stamps.get(rows[i])] = rows[i] + 1;
    });
    for (let stamp = 1, found = 0; found < size; stamp++)
      if (slots[stamp] > 0) slots[found++] = slots[stamp] - 1;
    return slots.subarray(0, size);
  }
}
