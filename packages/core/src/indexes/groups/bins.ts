/**
 * Bins of one width, numbered from the one that starts at 0. Their ends are the decimals that a person would write: with
 * a step of 0.1, a bin starts at 0.3, which is in it, though 3 × 0.1 is a little more.
 */
export class Bins {
  /** The step as a fraction, whose denominator is a power of ten if the step is a short decimal. */
  private readonly numerator: number;
  private readonly denominator: number;
  private readonly isWhole: boolean;

  constructor(private readonly step: number) {
    let scale = 1;
    while (scale <= 1e15 && Math.round(step * scale) / scale !== step) scale *= 10;
    this.denominator = scale > 1e15 ? 1 : scale;
    this.numerator = scale > 1e15 ? step : Math.round(step * scale);
    this.isWhole = Number.isInteger(step);
  }

  binOf(value: number): number {
    const bin = Math.floor(value / this.step);
    if (this.isWhole) return bin;
    return this.startOf(bin) > value ? bin - 1 : this.startOf(bin + 1) <= value ? bin + 1 : bin;
  }

  /** The lower end of a value's bin. A value so large that bins cannot be told apart there is its own. */
  keyOf(value: number): number {
    const bin = this.binOf(value);
    // Adding 0 turns -0 into 0.
    return (Number.isSafeInteger(bin) ? this.startOf(bin) : value) + 0;
  }

  private startOf(bin: number): number {
    return (bin * this.numerator) / this.denominator;
  }
}
