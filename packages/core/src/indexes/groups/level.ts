import { ValueMap } from '../../values/value-map.js';
import type { Field } from '../columns/field.js';
import type { CheckedLevel } from '../queries/read-group-query.js';
import { NUMBER, type Scalar, type Value, isArray } from '../queries/values.js';
import type { Batch } from './batch.js';
import { Bins } from './bins.js';
import { noNumberError } from './numbers-only.js';

/** In place of a code, for a row whose group has to be looked up by its key. */
export const NO_CODE = -(2 ** 31);
const BLANK_BIN = NO_CODE + 1;

/** One level of `by`: which keys a row has there. */
export class Level {
  /** The keys that have a group even when it is empty. */
  always: readonly Scalar[] = [];
  readonly step: number | undefined;
  private readonly bins: Bins | undefined;

  /** @param call Starts its errors. */
  constructor(
    private readonly call: string,
    readonly field: Field,
    { step }: CheckedLevel,
  ) {
    this.step = step;
    this.bins = step === undefined ? undefined : new Bins(step);
  }

  keyOf(value: Scalar): Scalar {
    if (value === null) return null;
    // Adding 0 turns -0 into 0.
    if (!this.bins) return typeof value === 'number' ? value + 0 : value;
    if (typeof value === 'number' || typeof value === 'bigint') return this.bins.keyOf(Number(value));
    throw noNumberError(`${this.call}: a step`, this.field, value);
  }

  /** At least one, and none twice. */
  keysOf(value: Value): Scalar[] {
    if (!isArray(value)) return [this.keyOf(value)];
    return value.length === 0 ? [null] : distinct(value.map((element) => this.keyOf(element)));
  }

  /**
   * Gives each row of a batch a small integer as its code, which only rows with the same key share. Returns false, and
   * does nothing, if the field has no such codes.
   */
  encode({ rows, codes, length }: Batch): boolean {
    const { bins, field } = this;
    if (!bins) {
      const byRow = field.smallDictionary?.codes;
      for (let i = 0; byRow && i < length; i++) codes[i] = byRow[rows[i]];
      return byRow !== undefined;
    }
    if (field.cells.kinds !== NUMBER) return false;
    const numbers = field.cells.numbers!;
    for (let i = 0; i < length; i++) {
      const bin = bins.binOf(numbers[rows[i]]);
      codes[i] = bin > BLANK_BIN && bin < -BLANK_BIN ? bin : bin !== bin ? BLANK_BIN : NO_CODE;
    }
    return true;
  }
}

export function distinct(keys: Scalar[]): Scalar[] {
  if (keys.length < 2) return keys;
  const seen = new ValueMap<true>();
  return keys.filter((key) => {
    if (seen.get(key)) return false;
    seen.add(key, true);
    return true;
  });
}
