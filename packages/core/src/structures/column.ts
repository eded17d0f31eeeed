// The structures folder holds the data structures under everything else. They know nothing of RxJS or changesets. Most
// stand on row numbers: small integers, one for each row, by which a column holds one fact about every row.
import { SteadyMap } from './steady-map.js';

/** A row's number: small, and the same for as long as the row is there. */
export type RowId = number;
export const NO_ROW: RowId = -1;

/** Below this many cells a column is an array, however few of them are filled. */
const SMALL = 64;

/**
 * A value for some of the rows, in memory that follows how many have one. It is an array while enough of that
 * would be filled, and a Map otherwise: never both, so `sparse` is undefined unless `cells` is empty.
 *
 * A Map becomes an array when that takes at most `spread` cells a value. An array grows by half while it needs at
 * most 1.25 times that, and is trimmed at twice that. Between any two of these lie O(count) changes, or a far row.
 */
abstract class AdaptiveColumn<V, Cells extends { [row: number]: V; length: number }> {
  /** How many rows have a value. */
  count = 0;
  protected abstract cells: Cells;
  protected sparse: SteadyMap<RowId, V> | undefined = undefined;
  /** While it is a Map: a number above all of its rows, and how many writes it has had since that was exact. */
  private top = 0;
  private writes = 0;

  /** @param spread How many cells an array may spend on each value. */
  constructor(
    private readonly blank: V,
    private readonly spread: number,
  ) {}

  /** A number above all rows that have a value. */
  get width(): number {
    return this.sparse ? this.top : this.cells.length;
  }

  /** The cells, unless it is a Map. For the few loops over all rows, in which a call for each would show. */
  get array(): Readonly<Cells> | undefined {
    return this.sparse ? undefined : this.cells;
  }

  /**
   * Says that about `count` rows below `width` are to get a value, which spares the copies of growing.
   * A little room is left over, so that the first add copies nothing.
   */
  reserve(width: number, count = width): void {
    width = Math.max(width, this.width);
    if (width > this.cells.length && this.suitsArray(width, count)) this.toArray(width + (width >> 8) + 2);
  }

  clear(): void {
    if (this.cells.length > 0) this.cells = this.allocate(0);
    this.sparse = undefined;
    this.count = this.top = 0;
  }

  /** Gives memory back, if most of the array is blank. */
  trim(): void {
    const { cells } = this;
    if (2 * this.spread * this.count + 2 * SMALL >= cells.length) return;
    let width = cells.length;
    while (width > 0 && cells[width - 1] === this.blank) width--;
    if (this.suitsArray(width, this.count)) this.toArray(width);
    else this.toMap(width);
  }

  protected abstract allocate(length: number): Cells;

  protected setBeyondCells(row: RowId, value: V): void {
    if (value === this.blank) {
      if (this.sparse?.delete(row) && --this.count === 0) this.clear();
    } else {
      this.fill(row, value);
    }
    if (this.sparse && ++this.writes > this.count && !this.sparse.has(this.top - 1)) this.lowerTop();
  }

  /** When the high rows have gone, those that are left may suit an array again. */
  private lowerTop(): void {
    this.top = this.writes = 0;
    this.sparse!.forEach((_, row) => (this.top = Math.max(this.top, row + 1)));
    if (this.suitsArray(this.top, this.count)) this.toArray(this.top);
  }

  private fill(row: RowId, value: V): void {
    const width = Math.max(this.width, row + 1);
    if (this.suitsArray(width, (this.sparse ? 1 : 1.25) * (this.count + 1))) {
      this.toArray(Math.max(width, 4, Math.floor(1.5 * this.cells.length)));
      if (this.cells[row] === this.blank) this.count++;
      this.cells[row] = value;
    } else {
      const sparse = this.sparse ?? this.toMap(width);
      sparse.set(row, value);
      this.count = sparse.size;
      this.top = width;
    }
  }

  private suitsArray(width: number, count: number): boolean {
    return width <= this.spread * count + SMALL;
  }

  private toArray(length: number): void {
    const { cells: old, sparse } = this;
    const cells = this.allocate(length);
    for (let row = Math.min(length, old.length) - 1; row >= 0; row--) cells[row] = old[row];
    sparse?.forEach((value, row) => (cells[row] = value));
    this.cells = cells;
    this.sparse = undefined;
  }

  private toMap(width: number): SteadyMap<RowId, V> {
    const { cells, blank } = this;
    const sparse = new SteadyMap<RowId, V>();
    for (let row = 0; row < cells.length; row++) if (cells[row] !== blank) sparse.set(row, cells[row]);
    this.cells = this.allocate(0);
    this.top = width;
    return (this.sparse = sparse);
  }
}

/** Of the same kind, to V8, as an array that has cells. */
const NO_CELLS: undefined[] = /* @__PURE__ */ new Array(1).fill(undefined).slice(1);

/** Any value by row; undefined where there is none. */
export class Column<V> extends AdaptiveColumn<V | undefined, (V | undefined)[]> {
  protected cells: (V | undefined)[] = NO_CELLS;

  constructor() {
    super(undefined, 4);
  }

  get(row: RowId): V | undefined {
    return row < this.cells.length ? this.cells[row] : this.sparse?.get(row);
  }

  set(row: RowId, value: V | undefined): void {
    const { cells } = this;
    if (row >= cells.length) return this.setBeyondCells(row, value);
    if (cells[row] === undefined) this.count++;
    cells[row] = value;
    if (value !== undefined) return;
    this.count--;
    this.trim();
  }

  /** `set` for a row whose old value the caller knows. It need not wait for that to come from memory. */
  exchange(row: RowId, previous: V, value: V): void {
    if (row < this.cells.length && previous !== undefined && value !== undefined) this.cells[row] = value;
    else this.set(row, value);
  }

  protected allocate(length: number): (V | undefined)[] {
    return length === 0 ? NO_CELLS : new Array(length).fill(undefined);
  }
}

/** Gets some rows at the start of an array, which it may rearrange but must not keep. */
export type VisitRows = (rows: Int32Array, count: number) => void;

/** Rows are visited this many at a time: listing them all would cost more in fresh memory than the visit does. */
export const CHUNK = 1024;

function gather(cells: Int32Array, start: number, chunk: Int32Array): number {
  let count = 0;
  for (let row = start, end = Math.min(start + CHUNK, cells.length); row < end; row++) {
    // It writes before it looks, since a branch here could not be predicted.
    chunk[count] = row;
    count += (0 - cells[row]) >>> 31;
  }
  return count;
}

const NO_INTEGERS = /* @__PURE__ */ new Int32Array(0);

/** A 32-bit integer by row; 0 where there is none. */
export class IntColumn extends AdaptiveColumn<number, Int32Array> {
  protected cells: Int32Array = NO_INTEGERS;

  constructor() {
    super(0, 16);
  }

  get(row: RowId): number {
    return row < this.cells.length ? this.cells[row] : (this.sparse?.get(row) ?? 0);
  }

  set(row: RowId, value: number): void {
    this.put(row, value);
    if (value === 0) this.trim();
  }

  /** `set` for a loop over many rows, which calls `trim` at its end. */
  put(row: RowId, value: number): void {
    const { cells } = this;
    if (row >= cells.length) return this.setBeyondCells(row, value);
    if (cells[row] === 0) this.count++;
    cells[row] = value;
    if (value === 0) this.count--;
  }

  /** Gives each of these rows 0 if it has a value, and otherwise the next of some numbers. Returns the one after. */
  toggle(rows: Int32Array, count: number, next: number): number {
    const { cells } = this;
    let growth = 0;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      if (row >= cells.length) {
        this.count += growth;
        for (; i < count; i++) this.put(rows[i], this.get(rows[i]) === 0 ? next++ : 0);
        return next;
      }
      growth += cells[row] === 0 ? 1 : -1;
      cells[row] = cells[row] === 0 ? next++ : 0;
    }
    this.count += growth;
    return next;
  }

  /** Visits the rows whose value is above 0. In an array they ascend. */
  visitPositive(visit: VisitRows): void {
    const { cells, sparse } = this;
    const chunk = new Int32Array(Math.min(CHUNK, sparse?.size ?? cells.length));
    let count = 0;
    for (let start = 0; start < cells.length; start += CHUNK) visit(chunk, gather(cells, start, chunk));
    sparse?.forEach((value, row) => {
      if (value > 0) chunk[count++] = row;
      if (count === CHUNK) visit(chunk, CHUNK);
      count %= CHUNK;
    });
    if (count > 0) visit(chunk, count);
  }

  protected allocate(length: number): Int32Array {
    return length === 0 ? NO_INTEGERS : new Int32Array(length);
  }
}
