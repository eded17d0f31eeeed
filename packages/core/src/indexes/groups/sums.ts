import { ExactSum, roundingError } from '../../structures/exact-sum.js';
import type { Field } from '../columns/field.js';
import { NUMBER, type Scalar, isArray } from '../queries/values.js';
import type { Batch } from './batch.js';
import { noNumberError } from './numbers-only.js';
import { type TotalColumn, widenedDoubles } from './total-column.js';

/** Where a slot's numbers stand among its cells, and how many it has. */
const [HIGH, LOW, COUNT, CELLS] = [0, 1, 2, 3];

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

  average(slot: number): number | undefined {
    const count = this.cells[CELLS * slot + COUNT];
    return count > 0 ? this.sum(slot) / count : undefined;
  }

  grow(capacity: number): void {
    this.cells = widenedDoubles(this.cells, CELLS * capacity);
  }

  add({ rows, slots, length }: Batch, sign: number): void {
    const { cells } = this.field;
    if (cells.kinds === NUMBER) {
      const numbers = cells.numbers!;
      for (let i = 0; i < length; i++) {
        const value = numbers[rows[i]];
        if (value !== value) continue;
        this.addNumber(slots[i], value, sign);
        this.cells[CELLS * slots[i] + COUNT] += sign;
      }
      return;
    }
    for (let i = 0; i < length; i++) {
      const value = cells.get(rows[i]);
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

  private addNumber(slot: number, value: number, sign: number): void {
    const { cells } = this;
    const at = CELLS * slot;
    const term = sign * value;
    const high = cells[at + HIGH] + term;
    const lost = roundingError(cells[at + HIGH], term, high);
    const low = cells[at + LOW] + lost;
    // An infinite value or sum makes this NaN.
    if (roundingError(cells[at + LOW], lost, low) !== 0) return this.overflowOf(slot).add(value, sign);
    cells[at + HIGH] = high;
    cells[at + LOW] = low;
  }

  private addScalar(slot: number, value: Scalar, sign: number): void {
    if (value === null) return;
    if (typeof value === 'number') this.addNumber(slot, value, sign);
    else if (typeof value === 'bigint') this.overflowOf(slot).addBigInt(value, sign);
    else throw noNumberError(this.what, this.field, value);
    this.cells[CELLS * slot + COUNT] += sign;
  }

  private overflowOf(slot: number): ExactSum {
    const overflows = (this.overflows ??= new Map());
    if (!overflows.has(slot)) overflows.set(slot, new ExactSum());
    return overflows.get(slot);
  }
}
