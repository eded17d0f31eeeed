import type { RowId } from '../../structures/column.js';
import { type Bits, filterBits } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import type { Clause } from '../queries/clause.js';
import { ARRAY, type Scalar, isArray } from '../queries/values.js';
import { BY_ROW, BY_USER_CODE, type Condition, type Lookup } from './condition.js';
import { HasText } from './has-text.js';
import { InRange } from './in-range.js';
import { ValueSet } from './value-set.js';

/** `some`: one element passes all of some tests. A value that is no array is its own element, and a blank has none. */
export class SomeElement implements Condition {
  readonly cost: number;
  private readonly passes: (element: Scalar) => boolean;

  /** @param whole The same tests of the field's whole value. For a value that is no array, it gives the same answer. */
  constructor(
    private readonly field: Field,
    tests: Clause,
    private readonly whole: Condition,
  ) {
    this.cost = Math.max(whole.cost, BY_ROW);
    this.passes = elementTest(field, tests);
  }

  test(row: RowId): boolean {
    const value = this.field.cells.get(row);
    return isArray(value) ? value.some(this.passes) : value !== null && this.whole.test(row);
  }

  filter(bits: Bits): void {
    const { field, passes } = this;
    const hasArrays = (field.cells.kinds & ARRAY) !== 0;
    if (hasArrays && this.cost !== BY_USER_CODE && field.smallDictionary) {
      field.smallDictionary.filterByValue(bits, (value) =>
        isArray(value) ? value.some(passes) : value !== null && passes(value),
      );
    } else if (hasArrays) {
      filterBits(bits, (row) => this.test(row));
    } else {
      this.whole.filter(bits);
      filterBits(bits, (row) => field.cells.get(row) !== null);
    }
  }

  lookup(mostValues: number): Lookup | undefined {
    return this.whole.lookup?.(mostValues);
  }
}

function elementTest(field: Field, clause: Clause): (element: Scalar) => boolean {
  switch (clause.type) {
    case 'all':
    case 'any': {
      const tests = clause.parts.map((part) => elementTest(field, part));
      return (element) => tests[clause.type === 'all' ? 'every' : 'some']((test) => test(element));
    }
    case 'not': {
      const test = elementTest(field, clause.part);
      return (element) => !test(element);
    }
    case 'some': {
      const test = elementTest(field, clause.part);
      return (element) => element !== null && test(element);
    }
    case 'emptySearch':
      return () => true;
    case 'in':
      return new ValueSet(clause.operands).has;
    case 'range': {
      const range = new InRange(field, clause.bounds, undefined);
      return (element) => range.passes(element);
    }
    case 'text':
      return new HasText(field, clause).passes;
  }
}
