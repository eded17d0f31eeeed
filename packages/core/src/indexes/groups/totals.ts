import { FOR_ORDER, FOR_VALUES, type Field } from '../columns/field.js';
import type { CheckedTotal } from '../queries/read-group-query.js';
import { BIG_INT, NUMBER, OBJECT, type Value, isSameValue } from '../queries/values.js';
import { DistinctCounts } from './distinct-counts.js';
import { Extremes } from './extremes.js';
import { Sums } from './sums.js';
import type { TotalColumn } from './total-column.js';

export type TotalValues = Readonly<Record<string, unknown>>;

export interface Total extends CheckedTotal {
  readonly column: TotalColumn;
  /** @param count The group's number of rows. */
  valueAt(slot: number, count: number): unknown;
}

/** The totals of a query, and the columns that they are read from. A sum and an average of one field share a column. */
export class Totals {
  readonly all: readonly Total[];
  readonly columns: readonly TotalColumn[];
  readonly extremes: readonly Extremes[];

  constructor(
    call: string,
    readonly checked: readonly CheckedTotal[] | undefined,
    fieldNamed: (name: string) => Field,
  ) {
    const columns = new Map<string, TotalColumn>();
    const shared = <C extends TotalColumn>(id: string, make: () => C): C => {
      if (!columns.has(id)) columns.set(id, make());
      return columns.get(id) as C;
    };
    this.all = (checked ?? []).map((total): Total => {
      const { name, kind } = total;
      const field = fieldNamed(total.field);
      if (kind === 'distinct') {
        const column = shared(`distinct ${field.name}`, () => new DistinctCounts(field));
        return { ...total, column, valueAt: (slot) => column.distinct(slot) };
      }
      if (kind === 'min' || kind === 'max') {
        const column = shared(`${kind} ${field.name}`, () => new Extremes(field, kind === 'max' ? 1 : -1));
        return { ...total, column, valueAt: (slot) => column.best(slot) };
      }
      const column = shared(`sum ${field.name}`, () => new Sums(`${call}: the total ${name}`, field));
      return {
        ...total,
        column,
        valueAt: (slot, count) => (kind === 'sum' ? column.sum(slot) : column.average(slot, count)),
      };
    });
    this.columns = [...columns.values()];
    this.extremes = this.columns.filter((column) => column instanceof Extremes);
  }

  get needs(): { field: Field; needs: number }[] {
    return this.columns.map((column) => ({
      field: column.field,
      needs: column instanceof Extremes ? FOR_ORDER : FOR_VALUES,
    }));
  }

  /** Whether the order of the rows may decide which error is thrown, or which of two equal objects is shown. */
  get dependOnOrder(): boolean {
    return this.columns.some((column) => {
      const { cells, options } = column.field;
      if (column instanceof Sums) return (cells.kinds & ~NUMBER) !== 0;
      return options.compare !== undefined || (cells.kinds & (OBJECT | BIG_INT)) !== 0;
    });
  }

  /** A group's totals by name: the very object that it had before, if none of them differs. */
  read(slot: number, count: number, before: TotalValues | undefined): TotalValues {
    const values: Record<string, unknown> = {};
    let isSame = before !== undefined;
    for (const { name, valueAt } of this.all) {
      const value = valueAt(slot, count);
      isSame &&= Object.is(value, before![name]) || isSameValue(value as Value, before![name] as Value);
      values[name] = handedOut(value);
    }
    return isSame ? before! : values;
  }
}

/** A key or a value as a subscriber gets it. A Date is copied, since the subscriber may change it. */
export function handedOut(value: unknown): unknown {
  return value instanceof Date ? new Date(value) : value;
}
