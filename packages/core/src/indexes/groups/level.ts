import { ValueMap } from '../../values/value-map.js';
import { Bins } from '../columns/bins.js';
import type { Field } from '../columns/field.js';
import type { CheckedLevel } from '../queries/read-group-query.js';
import { type Scalar, type Value, isArray } from '../queries/values.js';
import { noNumberError } from './numbers-only.js';

/** A pass over one row in this many is a large one. */
const LARGE_PASS = 16;

/** By row, a small integer that only rows with the same key share, or 0 for none. */
export interface Codes {
  readonly codes: Int32Array;
  readonly codeCount: number;
}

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

  /** Codes for a pass over so many rows, if the field has them or the pass is large enough to pay for them. */
  codesFor(rowCount: number): Codes | undefined {
    const { bins, field } = this;
    const isLarge = LARGE_PASS * rowCount >= field.rowCount;
    return bins ? field.binCodes(bins, isLarge) : isLarge ? field.smallDictionary : field.knownDictionary;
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
