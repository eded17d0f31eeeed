import { keyOrder } from '../../operators/sorting/key-order.js';
import type { RowId } from '../../structures/column.js';
import { type Bits, siftBy } from '../columns/bits.js';
import type { Dictionary } from '../columns/dictionary.js';
import type { Field } from '../columns/field.js';
import type { Bound } from '../queries/clause.js';
import { ARRAY, BIG, NUMBER, type Scalar, type Value, anyOf, identityOf, kindOf } from '../queries/values.js';
import type { Condition, Equalities } from './condition.js';

export class OneOf implements Condition {
  private readonly identities: Set<unknown>;
  private readonly usesDictionary: boolean;
  private readonly isListed = (value: Scalar): boolean => this.identities.has(identityOf(value));

  constructor(
    private readonly field: Field,
    operands: readonly Scalar[],
  ) {
    this.identities = new Set(operands.map(identityOf));
    this.usesDictionary = field.takesEquality();
  }

  test(row: RowId): boolean {
    return anyOf(this.field.cells.get(row), this.isListed);
  }

  sift(bits: Bits): void {
    if (!this.usesDictionary) return this.siftCells(bits);
    const { dictionary } = this.field;
    const passes = new Uint8Array(dictionary.entries.length);
    for (const identity of this.identities)
      for (const { code } of dictionary.entriesWith(identity)) passes[code] = 1;
    dictionary.sift(bits, passes);
  }

  equalities(): Equalities {
    const { field } = this;
    const values: [Field, unknown][] = [];
    let rows = this.usesDictionary ? 0 : Infinity;
    for (const identity of this.identities) {
      values.push([field, identity]);
      for (const entry of this.usesDictionary ? field.dictionary.entriesWith(identity) : [])
        rows += entry.rows;
    }
    return { values, rows };
  }

  private siftCells(bits: Bits): void {
    const { cells, kinds } = this.field;
    const [only] = this.identities;
    if (kinds === NUMBER && cells.numbers && this.identities.size === 1 && typeof only === 'number')
      keepBetween(bits, cells.numbers, only, only);
    else siftBy(bits, (row) => this.test(row));
  }
}

export class InRange implements Condition {
  private readonly tests: ((value: Scalar) => boolean)[];

  constructor(
    private readonly field: Field,
    private readonly bounds: readonly Bound[],
  ) {
    const compare = keyOrder(`the field ${field.name}`, 1, field.options);
    field.isOrdered = true;
    this.tests = bounds.map(({ test, operand }) => {
      const [kind, sign, takesLevel] = [kindOf(operand), test[0] === 'g' ? 1 : -1, test.endsWith('e')];
      return (value) => {
        if (value === null || kindOf(value) !== kind) return false;
        const order = sign * Number(compare(value, operand));
        return takesLevel ? order >= 0 : order > 0;
      };
    });
  }

  test(row: RowId): boolean {
    return this.passes(this.field.cells.get(row));
  }

  sift(bits: Bits): void {
    const { field, bounds } = this;
    const isPlain = !field.options.compare && (field.kinds & (ARRAY | BIG)) === 0;
    if (isPlain && bounds.every(({ operand }) => typeof operand === 'number'))
      return siftBetween(bits, field.cells.numbers, bounds);
    if (isPlain && bounds.every(({ operand }) => operand instanceof Date))
      return siftBetween(bits, field.cells.times, bounds);
    const dictionary = field.smallDictionary;
    if (dictionary) siftByValue(bits, dictionary, (value) => this.passes(value));
    else siftBy(bits, (row) => this.test(row));
  }

  private passes(value: Value): boolean {
    for (const test of this.tests) if (!anyOf(value, test)) return false;
    return true;
  }
}

/** Decides a test once for each distinct value. */
export function siftByValue(bits: Bits, dictionary: Dictionary, test: (value: Value) => boolean): void {
  const passes = new Uint8Array(dictionary.entries.length);
  for (const entry of dictionary.entries) if (entry?.rows && test(entry.value)) passes[entry.code] = 1;
  dictionary.sift(bits, passes);
}

function siftBetween(bits: Bits, cells: Float64Array | undefined, bounds: readonly Bound[]): void {
  if (!cells) return void bits.fill(0);
  let [low, high] = [-Infinity, Infinity];
  for (const { test, operand } of bounds) {
    const bound = Number(operand);
    if (test[0] === 'g') low = Math.max(low, test === 'gt' ? nextAbove(bound) : bound);
    else high = Math.min(high, test === 'lt' ? -nextAbove(-bound) : bound);
  }
  keepBetween(bits, cells, low, high);
}

const isBetween = (value: number, low: number, high: number): number => +(value >= low) & +(value <= high);

/** It has no branch for a row, since none could be predicted. */
function keepBetween(bits: Bits, cells: Float64Array, low: number, high: number): void {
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

/** The least double above a number; NaN, which nothing reaches, above Infinity. */
function nextAbove(number: number): number {
  if (number === 0) return Number.MIN_VALUE;
  const double = Float64Array.of(number);
  new BigInt64Array(double.buffer)[0] += number > 0 ? 1n : -1n;
  return double[0];
}
