import type { RowId } from '../../structures/column.js';
import { type Bits, subtract } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import type { Scalar } from '../queries/values.js';

/** A field, and some values that it may equal. */
export interface Equality {
  readonly field: Field;
  readonly values: readonly Scalar[];
}

/** A way to find a condition's rows without a pass: each row that passes satisfies at least one of the equalities. */
export interface Lookup {
  readonly equalities: readonly Equality[];
  /** About how many rows satisfy any of them. Infinity if that is not known. */
  readonly rows: number;
}

/**
 * How a condition is evaluated, cheapest first: by a pass over numbers, row by row, or by calling code of the user's
 * that may throw. It depends on the query alone, so the same rows reach the user's code whatever plan is chosen.
 */
export const [BY_COLUMN, BY_ROW, BY_USER_CODE] = [0, 1, 2];

/** A clause that is compiled against an index's fields. It reads their cells, and never an item. */
export interface Condition {
  readonly cost: number;
  test(row: RowId): boolean;
  /** Takes out the rows that fail, as `test` would, but faster. */
  filter(bits: Bits): void;
  /** The narrowest lookup of at most this many values, as the rows are now. */
  lookup?(mostValues: number): Lookup | undefined;
}

export class All implements Condition {
  readonly cost: number;
  private readonly parts: readonly Condition[];

  constructor(parts: readonly Condition[]) {
    this.parts = cheapestFirst(parts);
    this.cost = this.parts.at(-1)?.cost ?? BY_COLUMN;
  }

  test(row: RowId): boolean {
    for (const part of this.parts) if (!part.test(row)) return false;
    return true;
  }

  filter(bits: Bits): void {
    for (const part of this.parts) part.filter(bits);
  }

  lookup(mostValues: number): Lookup | undefined {
    let narrowest: Lookup | undefined;
    for (const part of this.parts) {
      const lookup = part.cost === BY_USER_CODE ? undefined : part.lookup?.(mostValues);
      if (lookup && (!narrowest || lookup.rows < narrowest.rows)) narrowest = lookup;
    }
    return narrowest;
  }
}

export class Any implements Condition {
  readonly cost: number;
  private readonly parts: readonly Condition[];

  constructor(parts: readonly Condition[]) {
    this.parts = cheapestFirst(parts);
    this.cost = this.parts.at(-1)?.cost ?? BY_COLUMN;
  }

  test(row: RowId): boolean {
    for (const part of this.parts) if (part.test(row)) return true;
    return false;
  }

  filter(bits: Bits): void {
    const failing = bits.slice();
    for (const part of this.parts) new Not(part).filter(failing);
    subtract(bits, failing);
  }

  lookup(mostValues: number): Lookup | undefined {
    const lookups = this.parts.flatMap((part) => part.lookup?.(mostValues) ?? []);
    const equalities = lookups.flatMap((lookup) => lookup.equalities);
    if (lookups.length < this.parts.length || countValues(equalities) > mostValues) return undefined;
    return { equalities, rows: lookups.reduce((sum, { rows }) => sum + rows, 0) };
  }
}

export class Not implements Condition {
  readonly cost: number;

  constructor(private readonly part: Condition) {
    this.cost = part.cost;
  }

  test(row: RowId): boolean {
    return !this.part.test(row);
  }

  filter(bits: Bits): void {
    const passing = bits.slice();
    this.part.filter(passing);
    subtract(bits, passing);
  }
}

export function countValues(equalities: readonly Equality[]): number {
  return equalities.reduce((sum, { values }) => sum + values.length, 0);
}

const cheapestFirst = (parts: readonly Condition[]): Condition[] =>
  [...parts].sort((a, b) => a.cost - b.cost);
