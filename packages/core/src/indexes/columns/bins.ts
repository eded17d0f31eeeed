import type { RowId } from '../../structures/column.js';
import type { Value } from '../queries/values.js';
import type { Accelerator } from './accelerator.js';
import { widened } from './bits.js';

/**
 * Bins of one width, numbered from the one that starts at 0. Their ends are the decimals that a person would write: with
 * a step of 0.1, a bin starts at 0.3, which is in it, though 3 × 0.1 is a little more.
 */
export class Bins {
  /** The step as a fraction, whose denominator is a power of ten if the step is a short decimal. */
  private readonly numerator: number;
  private readonly denominator: number;
  private readonly isWhole: boolean;

  constructor(readonly step: number) {
    let scale = 1;
    while (scale <= 1e15 && Math.round(step * scale) / scale !== step) scale *= 10;
    this.denominator = scale > 1e15 ? 1 : scale;
    this.numerator = scale > 1e15 ? step : Math.round(step * scale);
    this.isWhole = Number.isInteger(step);
  }

  /** The lower end of a value's bin. A value so large that bins cannot be told apart there is its own. */
  keyOf(value: number): number {
    const bin = this.binOf(value);
    // Adding 0 turns -0 into 0.
    return (Number.isSafeInteger(bin) ? this.startOf(bin) : value) + 0;
  }

  private binOf(value: number): number {
    const bin = Math.floor(value / this.step);
    if (this.isWhole) return bin;
    return this.startOf(bin) > value ? bin - 1 : this.startOf(bin + 1) <= value ? bin + 1 : bin;
  }

  private startOf(bin: number): number {
    return (bin * this.numerator) / this.denominator;
  }
}

/** A field with more bins than this gives the further ones no code. */
const MOST_CODES = 4096;

/** For each row, a small code for the bin of its number, so that a histogram divides no number twice. */
export class BinCodes implements Accelerator {
  /** By row. 0 is no code: the value is no plain number, or there are too many bins. */
  codes!: Int32Array;
  private codeByKey!: Map<number | null, number>;

  constructor(private readonly bins: Bins) {}

  /** One more than the greatest code. */
  get codeCount(): number {
    return this.codeByKey.size + 1;
  }

  reset(capacity: number): void {
    this.codes = new Int32Array(capacity);
    this.codeByKey = new Map();
  }

  grow(capacity: number): void {
    this.codes = widened(this.codes, capacity);
  }

  write(row: RowId, value: Value): void {
    this.codes[row] =
      typeof value === 'number'
        ? this.codeOf(this.bins.keyOf(value))
        : value === null
          ? this.codeOf(null)
          : 0;
  }

  erase(): void {}

  private codeOf(key: number | null): number {
    const { codeByKey } = this;
    const code = codeByKey.get(key);
    if (code !== undefined || codeByKey.size === MOST_CODES) return code ?? 0;
    return codeByKey.set(key, codeByKey.size + 1).size;
  }
}
