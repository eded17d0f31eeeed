import { prefixLength } from '../../structures/sequences.js';
import { keyOrder } from '../../values/key-order.js';
import type { Field } from '../columns/field.js';
import { DATE, NUMBER, type Scalar, isArray, isMutable } from '../queries/values.js';
import type { Batch } from './batch.js';
import { type TotalColumn, widenedDoubles } from './total-column.js';

/** A floor that no value reaches. */
const UNREACHABLE = /* @__PURE__ */ Symbol();

/** The best values of one group. It has every value that is as good as `floor`, or all values if there is no floor. */
interface Leaders {
  /** Distinct, the best last; and how often each occurs. */
  readonly values: Scalar[];
  readonly counts: number[];
  floor: Scalar | undefined;
}

/**
 * For `min` or `max`: the few best values of each group, so that when the best leaves, the next is at hand. A group that
 * has lost them all is exhausted, and needs another pass over the rows. When edits cause that, the pass keeps four times
 * as many, so passes soon become rare.
 */
export class Extremes implements TotalColumn {
  /** How many values a group keeps, at the least. */
  private reserve = 1;
  private bySlot: (Leaders | undefined)[] = [];
  /** By slot, the floor as a number, times `sign`. Most rows are turned away by this alone. */
  private thresholds: Float64Array = new Float64Array(0);
  /** Positive if `a` is better. Only equal values, and objects that a `compare` cannot tell apart, tie. */
  private readonly compare: (a: Scalar, b: Scalar) => number;

  /** @param sign 1 for the greatest, -1 for the least. */
  constructor(
    readonly field: Field,
    private readonly sign: number,
  ) {
    const order = keyOrder(field.label, sign, { compare: field.options.compare, nulls: 'first' });
    const naturalOrder = keyOrder(undefined, sign, { nulls: 'first' });
    // A number and a Date can be level, and so can texts under a collator.
    this.compare = (a, b) => Number(order(a, b)) || naturalOrder(a, b) || kindRank(a) - kindRank(b);
  }

  best(slot: number): Scalar | undefined {
    return this.bySlot[slot]?.values.at(-1);
  }

  isExhausted(slot: number): boolean {
    const leaders = this.bySlot[slot];
    return leaders !== undefined && leaders.values.length === 0 && leaders.floor !== undefined;
  }

  /** Forgets all rows, and keeps more values from now on. Past the root of the number of rows, that would cost more than it saves. */
  deepen(rowCount: number): void {
    const reserve = Math.max(this.reserve, Math.min(4 * this.reserve, Math.ceil(2 * Math.sqrt(rowCount))));
    this.clear();
    this.reserve = reserve;
  }

  grow(capacity: number): void {
    while (this.bySlot.length < capacity) this.bySlot.push(undefined);
    this.thresholds = widenedDoubles(this.thresholds, capacity, -Infinity);
  }

  add(batch: Batch, sign: number): void {
    const { rows, slots, length } = batch;
    const { cells, options } = this.field;
    const numbers = cells.kinds === NUMBER ? cells.numbers : cells.kinds === DATE ? cells.times : undefined;
    if (numbers && !options.compare) return this.addNumbers(batch, numbers, sign);
    for (let i = 0; i < length; i++) {
      const value = cells.get(rows[i]);
      if (!isArray(value)) this.addScalar(slots[i], value, sign);
      else for (const element of value) this.addScalar(slots[i], element, sign);
    }
  }

  clearSlot(slot: number): void {
    this.bySlot[slot] = undefined;
    this.thresholds[slot] = -Infinity;
  }

  clear(): void {
    this.reserve = 1;
    this.bySlot.fill(undefined);
    this.thresholds.fill(-Infinity);
  }

  private addNumbers({ rows, slots, chosen, length }: Batch, numbers: Float64Array, sign: number): void {
    const { thresholds, sign: direction } = this;
    // In ascending data every row would be the best so far. With no reserve, only the best of the batch can stay.
    const raises = sign > 0 && this.reserve === 1;
    let count = 0;
    for (let i = 0; i < length; i++) {
      while (
        i + 4 < length &&
        direction * numbers[rows[i]] < thresholds[slots[i]] &&
        direction * numbers[rows[i + 1]] < thresholds[slots[i + 1]] &&
        direction * numbers[rows[i + 2]] < thresholds[slots[i + 2]] &&
        direction * numbers[rows[i + 3]] < thresholds[slots[i + 3]]
      )
        i += 4;
      const value = direction * numbers[rows[i]];
      if (!(value >= thresholds[slots[i]])) continue;
      if (raises) thresholds[slots[i]] = value;
      chosen[count++] = i;
    }
    for (let n = 0; n < count; n++) {
      const i = chosen[n];
      if (direction * numbers[rows[i]] >= thresholds[slots[i]])
        this.addScalar(slots[i], this.field.cells.get(rows[i]) as Scalar, sign);
    }
  }

  private addScalar(slot: number, value: Scalar, sign: number): void {
    if (value === null) return;
    const { compare } = this;
    const leaders = (this.bySlot[slot] ??= { values: [], counts: [], floor: undefined });
    const { values, counts, floor } = leaders;
    if (floor === UNREACHABLE || (floor !== undefined && compare(value, floor) < 0)) return;
    const at = prefixLength(values.length, (i) => compare(values[i], value) < 0);
    const isKnown = at < values.length && compare(values[at], value) === 0;
    if (!isKnown && sign > 0) {
      values.splice(at, 0, typeof value === 'number' ? value + 0 : value);
      counts.splice(at, 0, 1);
      if (values.length >= 2 * this.reserve - 1) this.raiseFloor(slot, values.length - this.reserve);
    } else if (isKnown && (counts[at] += sign) === 0) {
      values.splice(at, 1);
      counts.splice(at, 1);
    } else if (isKnown && sign < 0 && values[at] === value && isMutable(value)) {
      // The object that stood for all that tie with it has left, and which others there are is not known.
      this.raiseFloor(slot, at + 1);
    }
  }

  /** Drops some of the worst values. If none is left, the group stays exhausted until the next pass. */
  private raiseFloor(slot: number, dropped: number): void {
    const leaders = this.bySlot[slot]!;
    leaders.values.splice(0, dropped);
    leaders.counts.splice(0, dropped);
    const floor = (leaders.floor = leaders.values[0] ?? UNREACHABLE);
    if (!this.field.options.compare && (typeof floor === 'number' || floor instanceof Date))
      this.thresholds[slot] = Math.max(this.thresholds[slot], this.sign * Number(floor));
  }
}

const kindRank = (value: Scalar): number =>
  typeof value === 'number' ? 0 : value instanceof Date ? 1 : typeof value === 'bigint' ? 2 : 3;
