import type { RowId } from '../../structures/column.js';
import { type Bits, filterBits } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import type { Bound } from '../queries/clause.js';
import { ARRAY, BIG_INT, OBJECT, type Scalar, type Value, anyOf, kindOf } from '../queries/values.js';
import { BoundRule } from './bound-rule.js';
import { BY_COLUMN, BY_ROW, BY_USER_CODE, type Condition } from './condition.js';
import { type Interval, intervalOf, keepBetween } from './number-passes.js';
import type { SharedScan } from './shared-scan.js';

/** The `lt`, `lte`, `gt` and `gte` that stand together under one field. */
export class InRange implements Condition {
  readonly cost: number;
  /** The least and the greatest number that pass, if all bounds are plain numbers. */
  private readonly interval: Interval | undefined;
  private readonly tests: ((value: Scalar) => boolean)[];

  /** @param scan Decides the bounds, if the query has many on this field. */
  constructor(
    private readonly field: Field,
    private readonly bounds: readonly Bound[],
    private readonly scan: SharedScan | undefined,
  ) {
    const rule = new BoundRule(field);
    this.tests = bounds.map((bound) => {
      const [kind, family] = [kindOf(bound.operand), rule.familyOf(bound.operand)];
      return (value) =>
        kindOf(value) === kind &&
        family !== undefined &&
        rule.familyOf(value) === family &&
        rule.passes(value, bound);
    });
    const callsUserCode =
      field.options.compare ||
      bounds.some(({ operand }) => kindOf(operand) === OBJECT) ||
      scan?.callsUserCode;
    const hasText = bounds.some(({ operand }) => typeof operand === 'string');
    this.cost = callsUserCode ? BY_USER_CODE : hasText ? BY_ROW : BY_COLUMN;
    const isNumeric = !callsUserCode && bounds.every(({ operand }) => typeof operand === 'number');
    this.interval = isNumeric ? intervalOf(bounds) : undefined;
  }

  test(row: RowId): boolean {
    const { scan, interval } = this;
    const number = interval && this.field.cells.numbers?.[row];
    if (number !== undefined && number === number) return number >= interval!.low && number <= interval!.high;
    return scan
      ? this.bounds.every((bound) => scan.test(row, bound))
      : this.passes(this.field.cells.get(row));
  }

  filter(bits: Bits): void {
    const { field, bounds, scan } = this;
    const { cells } = field;
    const isPlain = this.cost === BY_COLUMN && (cells.kinds & (ARRAY | BIG_INT)) === 0;
    if (isPlain && this.interval) return keepBetween(bits, cells.numbers, this.interval);
    if (isPlain && bounds.every(({ operand }) => operand instanceof Date))
      return keepBetween(bits, cells.times, intervalOf(bounds));
    if (scan) return bounds.forEach((bound) => scan.filter(bits, bound));
    const dictionary = field.smallDictionary;
    if (!dictionary) return filterBits(bits, (row) => this.test(row));
    if (this.cost !== BY_USER_CODE) return dictionary.filterByValue(bits, (value) => this.passes(value));
    // The user's code must see no value but those of these rows. Equal texts still share one answer.
    const answers: boolean[] = [];
    filterBits(bits, (row) => {
      const value = cells.get(row);
      return typeof value === 'string'
        ? (answers[dictionary.codes[row]] ??= this.passes(value))
        : this.passes(value);
    });
  }

  passes(value: Value): boolean {
    for (const test of this.tests) if (!anyOf(value, test)) return false;
    return true;
  }
}
