import type { RowId } from '../../structures/column.js';
import { type Bits, filterBits } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import { NUMBER, type Scalar, anyOf } from '../queries/values.js';
import { BY_COLUMN, type Condition, type Equality, type Lookup } from './condition.js';
import { keepBetween } from './number-passes.js';
import { ValueSet } from './value-set.js';

/** A bare value, `equals` or `in`. */
export class OneOf implements Condition, Equality {
  readonly cost = BY_COLUMN;
  private readonly set: ValueSet;

  constructor(
    readonly field: Field,
    readonly values: readonly Scalar[],
  ) {
    this.set = new ValueSet(values);
    field.noteEquality();
  }

  test(row: RowId): boolean {
    return anyOf(this.field.cells.get(row), this.set.has);
  }

  filter(bits: Bits): void {
    const dictionary = this.field.dictionaryForEquality;
    if (!dictionary) return this.filterByCells(bits);
    const passes = new Uint8Array(dictionary.entries.length);
    for (const value of this.values) for (const { code } of dictionary.entriesWith(value)) passes[code] = 1;
    dictionary.filter(bits, passes);
  }

  lookup(mostValues: number): Lookup | undefined {
    if (this.values.length > mostValues) return undefined;
    const dictionary = this.field.dictionaryForEquality;
    let rows = dictionary ? 0 : Infinity;
    if (dictionary) for (const value of this.values) rows += dictionary.countOf(value);
    return { equalities: [this], rows };
  }

  private filterByCells(bits: Bits): void {
    const { cells } = this.field;
    const [first] = this.values;
    if (cells.kinds === NUMBER && this.values.length === 1 && typeof first === 'number')
      keepBetween(bits, cells.numbers, { low: first, high: first });
    else filterBits(bits, (row) => this.test(row));
  }
}
