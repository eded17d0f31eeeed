import type { RowId } from '../../structures/column.js';
import { DATE, NUMBER, TEXT, type Value, kindsIn } from '../queries/values.js';

/** A value for each row. Numbers and Dates stand in typed arrays, which hold NaN for the other rows. */
export class Cells {
  /** Each array is made when it first has something to hold. */
  numbers: Float64Array | undefined = undefined;
  times: Float64Array | undefined = undefined;
  others: Value[] | undefined = undefined;
  /** The bits of the kinds of value that some row holds now. */
  kinds = 0;
  /** For each of those bits, by its position, how many rows have it. */
  private readonly counts = new Int32Array(7);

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
    const before = this.kindsAt(row);
    if (isNumber) (this.numbers ??= this.blanks())[row] = value;
    else if (this.numbers) this.numbers[row] = NaN;
    if (isDate) (this.times ??= this.blanks())[row] = value.getTime();
    else if (this.times) this.times[row] = NaN;
    if (!isNumber && !isDate && value !== null) (this.others ??= nulls(this.capacity))[row] = value;
    else if (this.others) this.others[row] = null;
    const after = isNumber ? NUMBER : kindsIn(value);
    if (before === after) return;
    this.count(before, -1);
    this.count(after, 1);
  }

  /** A faster `set` for a blank cell and the commonest values. Returns false, and does nothing, for any other value. */
  setIfCommon(row: RowId, value: unknown): boolean {
    const { numbers, others, kinds, counts } = this;
    if (numbers && typeof value === 'number' && value === value && kinds & NUMBER) {
      numbers[row] = value;
      counts[0]++;
    } else if (others && typeof value === 'string' && kinds & TEXT) {
      others[row] = value;
      counts[1]++;
    } else {
      return false;
    }
    return true;
  }

  grow(capacity: number): void {
    this.others &&= this.others.concat(nulls(capacity - this.capacity));
    this.capacity = capacity;
    this.numbers &&= this.blanks(this.numbers);
    this.times &&= this.blanks(this.times);
  }

  /** Frees the arrays that hold nothing now. */
  trim(): void {
    if ((this.kinds & NUMBER) === 0) this.numbers = undefined;
    if ((this.kinds & DATE) === 0) this.times = undefined;
    if ((this.kinds & ~(NUMBER | DATE)) === 0) this.others = undefined;
  }

  private kindsAt(row: RowId): number {
    const { numbers, times, others } = this;
    if (numbers && numbers[row] === numbers[row]) return NUMBER;
    if (times && times[row] === times[row]) return DATE;
    return others ? kindsIn(others[row]) : 0;
  }

  private count(kinds: number, step: number): void {
    for (let rest = kinds; rest !== 0; rest &= rest - 1) {
      const kind = rest & -rest;
      const count = (this.counts[31 - Math.clz32(kind)] += step);
      this.kinds = count > 0 ? this.kinds | kind : this.kinds & ~kind;
    }
  }

  private blanks(start: ArrayLike<number> = []): Float64Array {
    const cells = new Float64Array(this.capacity).fill(NaN, start.length);
    cells.set(start);
    return cells;
  }
}

export const nulls = (length: number): null[] => new Array(length).fill(null);
