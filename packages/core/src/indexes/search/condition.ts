import type { RowId } from '../../structures/column.js';
import { type Bits, subtract } from '../columns/bits.js';
import type { Field } from '../columns/field.js';

/** Values of which every row that passes has at least one, and about how many rows have any. */
export interface Equalities {
  readonly values: readonly (readonly [field: Field, identity: unknown])[];
  readonly rows: number;
}

/** A clause that is tied to an index's fields. It reads their cells, and never an item. */
export interface Condition {
  test(row: RowId): boolean;
  /** Takes out the rows that fail, as `test` would, but faster. */
  sift(bits: Bits): void;
  /** The narrowest that it knows, if any. */
  equalities?(): Equalities | undefined;
  /** Whether `sift` looks at rows one by one, and so should get as few as can be. */
  readonly isSlow?: boolean;
}

export class All implements Condition {
  private readonly parts: readonly Condition[];
  readonly isSlow: boolean;

  constructor(parts: Condition[]) {
    this.parts = slowLast(parts);
    this.isSlow = parts.some(({ isSlow }) => isSlow);
  }

  test(row: RowId): boolean {
    for (const part of this.parts) if (!part.test(row)) return false;
    return true;
  }

  sift(bits: Bits): void {
    for (const part of this.parts) part.sift(bits);
  }

  equalities(): Equalities | undefined {
    let narrowest: Equalities | undefined;
    for (const part of this.parts) {
      const own = part.equalities?.();
      if (own && (!narrowest || own.rows < narrowest.rows)) narrowest = own;
    }
    return narrowest;
  }
}

export class Any implements Condition {
  private readonly parts: readonly Condition[];
  readonly isSlow: boolean;

  constructor(parts: Condition[]) {
    this.parts = slowLast(parts);
    this.isSlow = parts.some(({ isSlow }) => isSlow);
  }

  test(row: RowId): boolean {
    for (const part of this.parts) if (part.test(row)) return true;
    return false;
  }

  sift(bits: Bits): void {
    const failing = bits.slice();
    for (const part of this.parts) new Not(part).sift(failing);
    subtract(bits, failing);
  }

  equalities(): Equalities | undefined {
    const all = this.parts.flatMap((part) => part.equalities?.() ?? []);
    if (all.length < this.parts.length) return undefined;
    return {
      values: all.flatMap(({ values }) => values),
      rows: all.reduce((sum, { rows }) => sum + rows, 0),
    };
  }
}

export class Not implements Condition {
  readonly isSlow: boolean | undefined;

  constructor(private readonly part: Condition) {
    this.isSlow = part.isSlow;
  }

  test(row: RowId): boolean {
    return !this.part.test(row);
  }

  sift(bits: Bits): void {
    const passing = bits.slice();
    this.part.sift(passing);
    subtract(bits, passing);
  }
}

const slowLast = (parts: Condition[]): Condition[] =>
  parts.sort((a, b) => Number(!!a.isSlow) - Number(!!b.isSlow));
