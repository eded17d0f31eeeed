/** The number `mantissa * 2 ** exponent`. Every finite double is one, and so are their sums and products. */
export type Dyadic = readonly [mantissa: bigint, exponent: number];

export const ZERO: Dyadic = [0n, 0];
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function toDyadic(finite: number): Dyadic {
  if (Number.isInteger(finite)) return [BigInt(finite), 0];
  bits.setFloat64(0, finite);
  const biased = (bits.getUint16(0) >>> 4) & 0x7ff;
  const fraction = bits.getBigUint64(0) & (2n ** 52n - 1n);
  const mantissa = biased === 0 ? fraction : fraction | (2n ** 52n);
  return [finite < 0 ? -mantissa : mantissa, Math.max(biased, 1) - 1075];
}

export function plus([a, aExponent]: Dyadic, [b, bExponent]: Dyadic): Dyadic {
  const exponent = Math.min(aExponent, bExponent);
  const mantissa = (a << BigInt(aExponent - exponent)) + (b << BigInt(bExponent - exponent));
  return mantissa === 0n ? ZERO : [mantissa, exponent];
}

export function times([a, aExponent]: Dyadic, [b, bExponent]: Dyadic): Dyadic {
  return [a * b, aExponent + bExponent];
}

/** The nearest double. */
export function toNumber([mantissa, exponent]: Dyadic): number {
  // A mantissa too long for a double is cut; its lowest bit then stands for all that went, for the rounding.
  while (!Number.isFinite(Number(mantissa))) {
    const kept = mantissa >> 512n;
    mantissa = kept << 512n === mantissa ? kept : kept | 1n;
    exponent += 512;
  }
  const half = exponent >> 1;
  return Number(mantissa) * 2 ** half * 2 ** (exponent - half);
}

/** What was lost when `a + b` was rounded to `sum`, exactly (Knuth's TwoSum). NaN if any of them is not finite. */
export function roundingError(a: number, b: number, sum: number): number {
  const share = sum - a;
  return a - (sum - share) + (b - share);
}

/** A sum that never rounds, so that taking a value out leaves no trace of it. */
export class ExactSum {
  /** The rounded sum, and the sum of what those roundings lost. While that is exact, it spares the BigInts of `rest`. */
  private high = 0;
  private low = 0;
  private rest: Dyadic = ZERO;
  private nans = 0;
  private infinities = 0;
  private negativeInfinities = 0;

  /** @param sign 1 to put the value in, -1 to take it out. */
  add(value: number, sign: number): void {
    const high = this.high + sign * value;
    const lost = roundingError(this.high, sign * value, high);
    const low = this.low + lost;
    if (roundingError(this.low, lost, low) === 0) {
      this.high = high;
      this.low = low;
    } else if (Number.isFinite(value)) this.rest = plus(this.rest, toDyadic(sign * value));
    else if (value > 0) this.infinities += sign;
    else if (value < 0) this.negativeInfinities += sign;
    else this.nans += sign;
  }

  addBigInt(value: bigint, sign: number): void {
    this.rest = plus(this.rest, [sign > 0 ? value : -value, 0]);
  }

  /** The value that it would have with two more finite numbers in it. */
  valueWith(a: number, b: number): number {
    return this.isFinite ? toNumber(plus(this.exact, plus(toDyadic(a), toDyadic(b)))) : this.value;
  }

  get isFinite(): boolean {
    return this.nans + this.infinities + this.negativeInfinities === 0;
  }

  /** The sum of the finite values. */
  get exact(): Dyadic {
    return plus(this.rest, plus(toDyadic(this.high), toDyadic(this.low)));
  }

  get value(): number {
    if (this.isFinite) return this.rest === ZERO ? this.high + this.low : toNumber(this.exact);
    return this.nans > 0
      ? NaN
      : (this.infinities > 0 ? Infinity : 0) - (this.negativeInfinities > 0 ? Infinity : 0);
  }
}
