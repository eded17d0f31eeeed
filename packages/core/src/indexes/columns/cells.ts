import type { RowId } from '../../structures/column.js';
import type { Value } from '../queries/values.js';

/** A value for each row. Numbers and Dates stand in typed arrays, which hold NaN for the other rows. */
export class Cells {
  /** Each is made when it first has something to hold. */
  numbers: Float64Array | undefined = undefined;
  times: Float64Array | undefined = undefined;
  others: Value[] | undefined = undefined;

  constructor(private capacity: number) {}

  get(row: RowId): Value {
    const { numbers, times, others } = this;
    if (numbers && numbers[row] === numbers[row]) return numbers[row];
    if (times && times[row] === times[row]) return new Date(times[row]);
    return others ? others[row] : null;
  }

  set(row: RowId, value: Value): void {
    const isNumber = typeof value === 'number' && value === value;
    const isDate = typeof value === 'object' && value instanceof Date;
    if (isNumber) (this.numbers ??= this.blanks())[row] = value;
    else if (this.numbers) this.numbers[row] = NaN;
    if (isDate) (this.times ??= this.blanks())[row] = value.getTime();
    else if (this.times) this.times[row] = NaN;
    if (!isNumber && !isDate && value !== null) (this.others ??= nulls(this.capacity))[row] = value;
    else if (this.others) this.others[row] = null;
  }

  grow(capacity: number): void {
    this.others &&= this.others.concat(nulls(capacity - this.capacity));
    this.capacity = capacity;
    this.numbers &&= this.blanks(this.numbers);
    this.times &&= this.blanks(this.times);
  }

  private blanks(start: ArrayLike<number> = []): Float64Array {
    const cells = new Float64Array(this.capacity).fill(NaN, start.length);
    cells.set(start);
    return cells;
  }
}

export const nulls = (length: number): null[] => new Array(length).fill(null);
