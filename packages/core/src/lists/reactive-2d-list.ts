import { toItems } from '../changes/arguments.js';
import { ReactiveList, type ReactiveListOptions } from './reactive-list.js';

/**
 * A list of rows, each a ReactiveList. Row changes are told on this list, and cell changes on each row.
 *
 * A row that is given as a ReactiveList is kept as it is, and stays its giver's. `dispose` disposes the rows
 * that this list made and still holds. Removing a row never disposes it, so it can be put back.
 *
 * Cost: O(log n) a row and O(log m) a cell.
 * @example
 * const grid = new Reactive2DList([[1, 2], [3, 4]]);
 * grid.setCell(0, 1, 9);
 */
export class Reactive2DList<T> extends ReactiveList<ReactiveList<T>> {
  private readonly made: WeakSet<object>;

  /** Starts with a row for each iterable. A string is a row of one cell. */
  constructor(rows: Iterable<Iterable<T>> = [], options?: ReactiveListOptions) {
    const made = new WeakSet<object>();
    super(toRows('new Reactive2DList(rows)', rows, made), options);
    this.made = made;
  }

  /** One row for each value. */
  static fromValues<T>(values: Iterable<T>): Reactive2DList<T> {
    return new Reactive2DList(oneRowEach('fromValues(values)', values));
  }

  /** A single row. */
  static fromRow<T>(row: Iterable<T>): Reactive2DList<T> {
    return new Reactive2DList([row]);
  }

  /** A single row of a single value. */
  static fromValue<T>(value: T): Reactive2DList<T> {
    return new Reactive2DList([[value]]);
  }

  /** Appends rows. */
  addRows(rows: Iterable<Iterable<T>>): void {
    this.addRange(toRows('addRows(rows)', rows, this.made));
  }

  /** Appends one row for each value. */
  addValueRows(values: Iterable<T>): void {
    this.addRows(oneRowEach('addValueRows(values)', values));
  }

  /** Inserts a row, so that it stands at `index`. */
  insertRow(index: number, row: Iterable<T>): void {
    this.insert(index, toRows('insertRow(index, row)', [row], this.made)[0]);
  }

  /** Inserts one row for each value, so that the first stands at `index`. */
  insertValueRows(index: number, values: Iterable<T>): void {
    const call = 'insertValueRows(index, values)';
    this.insertRange(index, toRows(call, oneRowEach(call, values), this.made));
  }

  /** Inserts cells into the row at index `row`. */
  insertIntoRow(row: number, index: number, items: Iterable<T>): void {
    this.edit(() => this.at(row).insertRange(index, items));
  }

  /** Appends cells to the row at index `row`. */
  addToRow(row: number, items: Iterable<T>): void {
    this.edit(() => this.at(row).addRange(items));
  }

  /** Removes the cell at a row and a column. The cells after it move up. */
  removeFromRow(row: number, column: number): void {
    this.edit(() => void this.at(row).removeAt(column));
  }

  /** Removes all cells of a row, which itself stays. */
  clearRow(row: number): void {
    this.edit(() => this.at(row).clear());
  }

  /** The number of cells in all rows. O(rows). */
  get totalCount(): number {
    return this.items.reduce((total, row) => total + row.count, 0);
  }

  /** The cell at a row and a column. */
  getCell(row: number, column: number): T {
    return this.at(row).at(column);
  }

  /** Replaces the cell at a row and a column. */
  setCell(row: number, column: number, value: T): void {
    this.edit(() => this.at(row).set(column, value));
  }

  /** Disposes this list, and the rows that it made and still holds. */
  override dispose(): void {
    super.dispose();
    for (const row of this) if (this.made.has(row)) row.dispose();
  }
}

function toRows<T>(call: string, rows: Iterable<Iterable<T>>, made: WeakSet<object>): ReactiveList<T>[] {
  return toItems(call, rows).map((cells) => {
    if (cells instanceof ReactiveList) return cells;
    const row = new ReactiveList(toItems(call, cells));
    made.add(row);
    return row;
  });
}

function oneRowEach<T>(call: string, values: Iterable<T>): T[][] {
  return toItems(call, values).map((value) => [value]);
}
