import type { RowId } from '../../structures/column.js';
import { type OrderOptions, sortKeyOf } from '../../values/key-order.js';
import { type Scalar, type Value, isArray } from '../queries/values.js';
import type { Accelerator } from './accelerator.js';
import { widened } from './bits.js';

/** Greater than the key of any row. */
export const LAST = 2 ** 31 - 1;
/** Where the keys of texts, of objects that their class compares, and of blanks begin. Those of numbers lie below. */
const [TEXTS, OBJECTS, BLANKS] = [2 ** 30, 2 ** 30 + 2 ** 29, LAST - 1];
const float = /* @__PURE__ */ new Float32Array(1);
const floatBits = /* @__PURE__ */ (() => new Int32Array(float.buffer))();

/**
 * For one order of a field, a 32-bit integer for each row that abbreviates its value. Of two rows, the one with the
 * lesser key comes first. Only rows with equal keys need their values compared.
 */
export class AbbreviatedKeys implements Accelerator {
  keys!: Int32Array;
  /** For each block of 32 rows, a lower bound of their keys. A search skips most blocks by it, and tightens it. */
  blockMinimums!: Int32Array;
  private readonly blank: number;

  /** @param sign 1 for ascending, -1 for descending. */
  constructor(
    private readonly call: string | undefined,
    private readonly sign: number,
    private readonly options: OrderOptions<never>,
  ) {
    this.blank = options.nulls === 'first' ? -BLANKS : BLANKS;
  }

  reset(capacity: number): void {
    this.keys = new Int32Array(capacity);
    this.blockMinimums = new Int32Array(capacity >> 5).fill(LAST);
  }

  grow(capacity: number): void {
    this.keys = widened(this.keys, capacity);
    this.blockMinimums = widened(this.blockMinimums, capacity >> 5).fill(LAST, this.blockMinimums.length);
  }

  write(row: RowId, value: Value): void {
    const key =
      typeof value === 'number' && value === value && !this.options.compare
        ? Math.imul(this.sign, abbreviateNumber(value))
        : this.abbreviate(isArray(value) ? (value[0] ?? null) : value);
    this.keys[row] = key;
    if (key < this.blockMinimums[row >> 5]) this.blockMinimums[row >> 5] = key;
  }

  erase(row: RowId): void {
    this.keys[row] = LAST;
  }

  private abbreviate(value: Scalar): number {
    if (this.options.compare) return value === null ? this.blank : 0;
    let key: unknown = value;
    try {
      if (typeof value === 'object') key = sortKeyOf(this.call, value);
    } catch {
      // The error comes again when the value is compared, and then ends only the view that compares it.
    }
    if (typeof key === 'string') return this.sign * (TEXTS + abbreviateText(key));
    if (typeof key === 'object' && key !== null) return this.sign * OBJECTS;
    const number =
      typeof key === 'number' ? key : typeof key === 'bigint' || typeof key === 'boolean' ? Number(key) : NaN;
    return number === number ? this.sign * abbreviateNumber(number) : this.blank;
  }
}

/** The bits of a float rise with its magnitude. */
function abbreviateNumber(number: number): number {
  float[0] = number;
  const bits = floatBits[0];
  return bits >= 0 ? bits >> 1 : 0 - ((bits & LAST) >> 1);
}

/** The first four characters, in seven bits each, up to the first that needs more. */
function abbreviateText(text: string): number {
  let key = 0;
  for (let i = 0, digit = 0; i < 4 && i < text.length && digit < 127; i++) {
    digit = Math.min(text.charCodeAt(i) + 1, 127);
    key |= digit << (21 - 7 * i);
  }
  return key;
}
