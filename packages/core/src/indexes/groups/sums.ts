import { ExactSum, roundingError } from '../../structures/exact-sum.js';
import type { Field } from '../columns/field.js';
import { NUMBER, type Scalar, isArray } from '../queries/values.js';
import type { Batch } from './batch.js';
import { noNumberError } from './numbers-only.js';
import { type TotalColumn, widenedDoubles } from './total-column.js';

/**
 * Where a slot's numbers stand among its cells, and how many it has. The third is by how many its values outnumber its rows,
 * which only a blank or an array changes.
 */
const HIGH = 0;
const LOW = 1;
const SURPLUS = 2;
const CELLS = 3;

/**
 * Exact sums, for `sum` and `avg`. A sum is two doubles: the rounded sum, and the sum of what those roundings lost. That
 * is exact for almost all data. A value for which it would not be goes to an `ExactSum` beside them.
 */
export class Sums implements TotalColumn {
  private cells: Float64Array = new Float64Array(0);
  private overflows: Map<number, ExactSum> | undefined = undefined;

  /** @param what Starts its errors. */
  constructor(
    private readonly what: string,
    readonly field: Field,
  ) {}

  sum(slot: number): number {
    const [high, low] = [this.cells[CELLS * slot + HIGH], this.cells[CELLS * slot + LOW]];
    const overflow = this.overflows?.get(slot);
    return overflow ? overflow.valueWith(high, low) : high + low;
  }

  average(slot: number, rowCount: number): number | undefined {
    const count = rowCount + this.cells[CELLS * slot + SURPLUS];
    return count > 0 ? this.sum(slot) / count : undefined;
  }

  grow(capacity: number): void {
    this.cells = widenedDoubles(this.cells, CELLS * capacity);
  }

  add(batch: Batch, sign: number): void {
    const { rows, slots, length } = batch;
    const { cells } = this.field;
    const numbers = cells.kinds & NUMBER ? cells.numbers : undefined;
    for (let i = 0; i < length; i++) {
      if (numbers) i = addNumbers(this.cells, numbers, batch, i, sign);
      if (i === length) return;
      const value = cells.get(rows[i]);
      this.cells[CELLS * slots[i] + SURPLUS] -= sign;
      if (!isArray(value)) this.addScalar(slots[i], value, sign);
      else for (const element of value) this.addScalar(slots[i], element, sign);
    }
  }

  clearSlot(slot: number): void {
    this.cells.fill(0, CELLS * slot, CELLS * (slot + 1));
    this.overflows?.delete(slot);
  }

  clear(): void {
    this.cells.fill(0);
    this.overflows = undefined;
  }

  private addScalar(slot: number, value: Scalar, sign: number): void {
    if (value === null) return;
    if (typeof value === 'bigint') this.overflowOf(slot).addBigInt(value, sign);
    else if (typeof value !== 'number') throw noNumberError(this.what, this.field, value);
    else if (!addExactly(this.cells, CELLS * slot, sign * value)) this.overflowOf(slot).add(value, sign);
    this.cells[CELLS * slot + SURPLUS] += sign;
  }

  private overflowOf(slot: number): ExactSum {
    const overflows = (this.overflows ??= new Map());
    if (!overflows.has(slot)) overflows.set(slot, new ExactSum());
    return overflows.get(slot);
  }
}

/** Returns false, and changes nothing, if two doubles cannot hold the sum: also for a term that is infinite or NaN. */
function addExactly(cells: Float64Array, at: number, term: number): boolean {
  const oldHigh = cells[at + HIGH];
  const oldLow = cells[at + LOW];
  const high = oldHigh + term;
  const lost = roundingError(oldHigh, term, high);
  const low = oldLow + lost;
  if (roundingError(oldLow, lost, low) !== 0) return false;
  cells[at + HIGH] = high;
  cells[at + LOW] = low;
  return true;
}

/** Adds the rows of a batch, four at a time, from one position on. Returns that of the first row that it has not added. */
function addNumbers(
  cells: Float64Array,
  numbers: Float64Array,
  batch: Batch,
  start: number,
  sign: number,
): number {
  const { rows, slots, length } = batch;
  let i = start;
  for (; i + 4 <= length; i += 4) {
    if (!addExactly(cells, CELLS * slots[i], sign * numbers[rows[i]])) return i;
    if (!addExactly(cells, CELLS * slots[i + 1], sign * numbers[rows[i + 1]])) return i + 1;
    if (!addExactly(cells, CELLS * slots[i + 2], sign * numbers[rows[i + 2]])) return i + 2;
    if (!addExactly(cells, CELLS * slots[i + 3], sign * numbers[rows[i + 3]])) return i + 3;
  }
  return i;
}
