import { type OrderOptions, keyOrder, settled } from '../../operators/sorting/key-order.js';
import type { RowId } from '../../structures/column.js';
import { type Scalar, type Value, isArray } from '../queries/values.js';
import type { Aid } from './aid.js';
import { widened } from './bits.js';

export const LAST = 2 ** 31 - 1;
const [TEXTS, OBJECTS, BLANKS] = [2 ** 30, 2 ** 30 + 2 ** 29, LAST - 1];
const float = /* @__PURE__ */ new Float32Array(1);
const floatBits = /* @__PURE__ */ (() => new Int32Array(float.buffer))();

/**
 * A field's order in one direction, with an integer for each row that hints at its place: of two rows, the one with
 * the lesser hint comes first. Only rows with equal hints need their values compared.
 */
export class Hints implements Aid {
  cells!: Int32Array;
  /** For each 32 rows, a number that none of their hints is below. A search skips most rows by it, and tightens it. */
  floors!: Int32Array;
  /** The order of two values that are no arrays. */
  readonly compareScalars: (a: Scalar, b: Scalar) => number;
  private readonly blank: number;

  constructor(
    private readonly call: string,
    private readonly sign: number,
    private readonly options: OrderOptions<never>,
  ) {
    this.compareScalars = keyOrder(call, sign, options);
    this.blank = options.nulls === 'first' ? -BLANKS : BLANKS;
  }

  /** Arrays go element by element. */
  compareValues(a: Value, b: Value): number {
    if (!isArray(a) && !isArray(b)) return a === b ? 0 : this.compareScalars(a, b);
    const [left, right] = [a, b].map((value) =>
      !isArray(value) ? [value] : value.length > 0 ? value : [null],
    );
    for (let i = 0; i < left.length && i < right.length; i++) {
      const order = this.compareScalars(left[i], right[i]);
      if (order) return order;
    }
    return this.sign * (left.length - right.length);
  }

  reset(capacity: number): void {
    this.cells = new Int32Array(capacity);
    this.floors = new Int32Array(capacity >> 5).fill(LAST);
  }

  grow(capacity: number): void {
    this.cells = widened(this.cells, capacity);
    this.floors = widened(this.floors, capacity >> 5).fill(LAST, this.floors.length);
  }

  write(row: RowId, value: Value): void {
    const hint =
      typeof value === 'number' && value === value && !this.options.compare
        ? Math.imul(this.sign, hintOfNumber(value))
        : this.hintOf(isArray(value) ? (value[0] ?? null) : value);
    this.cells[row] = hint;
    if (hint < this.floors[row >> 5]) this.floors[row >> 5] = hint;
  }

  erase(row: RowId): void {
    this.cells[row] = LAST;
  }

  private hintOf(value: Scalar): number {
    if (this.options.compare) return value === null ? this.blank : 0;
    const key = typeof value === 'object' ? settled(this.call, value) : value;
    if (typeof key === 'string') return this.sign * (TEXTS + hintOfText(key));
    if (typeof key === 'object' && key !== null) return this.sign * OBJECTS;
    const number =
      typeof key === 'number' ? key : typeof key === 'bigint' || typeof key === 'boolean' ? Number(key) : NaN;
    return number === number ? this.sign * hintOfNumber(number) : this.blank;
  }
}

/** The bits of a float rise with its magnitude. */
function hintOfNumber(number: number): number {
  float[0] = number;
  const bits = floatBits[0];
  return bits >= 0 ? bits >> 1 : 0 - ((bits & LAST) >> 1);
}

/** Its first four characters, in seven bits each, up to the first that needs more. */
function hintOfText(text: string): number {
  let hint = 0;
  for (let i = 0, digit = 0; i < 4 && i < text.length && digit < 127; i++) {
    digit = Math.min(text.charCodeAt(i) + 1, 127);
    hint |= digit << (21 - 7 * i);
  }
  return hint;
}
