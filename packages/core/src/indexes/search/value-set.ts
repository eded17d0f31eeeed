import { prefixLength } from '../../structures/sequences.js';
import { ValueMap } from '../../values/value-map.js';
import type { Scalar } from '../queries/values.js';

/** From this many values on, numbers and texts are kept in sorted arrays, which take a sixth of a Map's memory. */
const MANY = 256;

/** The operands of an `in`, which never change. */
export class ValueSet {
  private readonly numbers: Float64Array | undefined = undefined;
  private readonly texts: string[] | undefined = undefined;
  private readonly others = new ValueMap<true>();

  constructor(values: readonly Scalar[]) {
    if (values.length >= MANY) {
      this.numbers = Float64Array.from(values.map(asNumber).filter((number) => number !== undefined)).sort();
      this.texts = values.filter((value) => typeof value === 'string').sort();
    }
    for (const value of values) if (!this.has(value)) this.others.add(value, true);
  }

  readonly has = (value: Scalar): boolean => {
    const { numbers, texts } = this;
    if (texts && typeof value === 'string') return isAmong(texts, value);
    const number = numbers && asNumber(value);
    return number === undefined ? this.others.get(value) === true : isAmong(numbers!, number);
  };
}

/** A number, or a BigInt that equals one. */
function asNumber(value: Scalar): number | undefined {
  if (typeof value === 'number') return value;
  return typeof value === 'bigint' && value <= Number(value) && value >= Number(value)
    ? Number(value)
    : undefined;
}

function isAmong<V>(sorted: ArrayLike<V>, value: V): boolean {
  return sorted[prefixLength(sorted.length, (i) => sorted[i] < value)] === value;
}
