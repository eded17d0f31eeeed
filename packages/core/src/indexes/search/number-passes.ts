import type { Bits } from '../columns/bits.js';
import type { Bound } from '../queries/clause.js';

/** Both ends are included. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** The numbers, or times, that pass all of some bounds. */
export function intervalOf(bounds: readonly Bound[]): Interval {
  let [low, high] = [-Infinity, Infinity];
  for (const { test, operand } of bounds) {
    const bound = Number(operand);
    if (test[0] === 'g') low = Math.max(low, test === 'gt' ? nextAbove(bound) : bound);
    else high = Math.min(high, test === 'lt' ? -nextAbove(-bound) : bound);
  }
  return { low, high };
}

const isBetween = (value: number, low: number, high: number): number => +(value >= low) & +(value <= high);

/** Takes out the rows whose number is outside an interval. It has no branch for a row, since none could be predicted. */
export function keepBetween(bits: Bits, cells: Float64Array | undefined, { low, high }: Interval): void {
  if (!cells) return void bits.fill(0);
  for (let word = 0; word < bits.length; word++) {
    if (bits[word] === 0) continue;
    let kept = 0;
    for (let bit = 0, row = word << 5; bit < 32; bit += 4, row += 4) {
      const four =
        isBetween(cells[row], low, high) |
        (isBetween(cells[row + 1], low, high) << 1) |
        (isBetween(cells[row + 2], low, high) << 2) |
        (isBetween(cells[row + 3], low, high) << 3);
      kept |= four << bit;
    }
    bits[word] &= kept;
  }
}

const double = /* @__PURE__ */ new Float64Array(1);
const doubleBits = /* @__PURE__ */ (() => new BigInt64Array(double.buffer))();

/** The least double above a number; NaN, which nothing reaches, above Infinity. */
function nextAbove(number: number): number {
  if (number === 0) return Number.MIN_VALUE;
  double[0] = number;
  doubleBits[0] += number > 0 ? 1n : -1n;
  return double[0];
}
