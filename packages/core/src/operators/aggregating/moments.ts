import { type Dyadic, ExactSum, ZERO, plus, times, toDyadic, toNumber } from '../../structures/exact-sum.js';
import type { Accumulator } from './aggregating.js';

/** The count and the exact sum of some numbers, and what is made of those. */
export class Moments<R> implements Accumulator<number, R> {
  count = 0;
  readonly sum = new ExactSum();

  constructor(private readonly read: (moments: Moments<R>) => R) {}

  add(value: number): void {
    this.include(value, 1);
  }

  remove(value: number): void {
    this.include(value, -1);
  }

  result(): R {
    return this.read(this);
  }

  protected include(value: number, sign: number): void {
    this.count += sign;
    this.sum.add(value, sign);
  }
}

/** With the exact sum of squares too, so that a large mean cannot swallow a small spread. */
export class Spread extends Moments<number | undefined> {
  private squares: Dyadic = ZERO;

  constructor(population: boolean) {
    super(() => {
      const { count, sum } = this;
      if (count === 0) return undefined;
      if (!sum.isFinite) return NaN;
      if (count === 1) return 0;
      const scaled = plus(
        times([BigInt(count), 0], this.squares),
        times([-1n, 0], times(sum.exact, sum.exact)),
      );
      return Math.sqrt(toNumber(scaled) / (count * (population ? count : count - 1)));
    });
  }

  protected override include(value: number, sign: number): void {
    super.include(value, sign);
    if (Number.isFinite(value))
      this.squares = plus(this.squares, times(toDyadic(sign * value), toDyadic(value)));
  }
}
