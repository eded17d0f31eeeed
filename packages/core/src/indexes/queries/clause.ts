import type { Scalar } from './values.js';

export const RANGE_TESTS = ['lt', 'lte', 'gt', 'gte'] as const;
export const TEXT_TESTS = ['contains', 'startsWith', 'endsWith', 'equalsIgnoreCase'] as const;
export type TextTest = (typeof TEXT_TESTS)[number];

export interface Bound {
  readonly test: (typeof RANGE_TESTS)[number];
  readonly operand: Scalar;
}

/** A condition that has been checked. It shares nothing mutable with what was given. */
export type Clause =
  | { readonly type: 'all' | 'any'; readonly parts: readonly Clause[] }
  /** An empty search. It matches every row, and says that one for some text is to come. */
  | { readonly type: 'unsearched'; readonly field: string }
  | { readonly type: 'not'; readonly part: Clause }
  | { readonly type: 'in'; readonly field: string; readonly operands: readonly Scalar[] }
  | { readonly type: 'range'; readonly field: string; readonly bounds: readonly Bound[] }
  | { readonly type: 'text'; readonly field: string; readonly test: TextTest; readonly folded: string };

export interface Term {
  readonly field: string;
  /** 1 for ascending, -1 for descending. */
  readonly sign: number;
  /** Where the blanks go, if not where the field has them. */
  readonly nulls: 'first' | 'last' | undefined;
}

export const EVERYTHING: Clause = { type: 'all', parts: [] };
export const NOTHING: Clause = { type: 'any', parts: [] };

/** All or any of some clauses, without needless levels. */
export function joined(type: 'all' | 'any', clauses: readonly Clause[]): Clause {
  const parts: Clause[] = [];
  for (const clause of clauses) parts.push(...(clause.type === type ? clause.parts : [clause]));
  return parts.length === 1 ? parts[0] : { type, parts };
}

/** Whether two clauses, or two lists of terms, say the same in the same way. */
export function isAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime();
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((each, i) => isAlike(each, b[i]));
  return isPlain(a) && isPlain(b) && Object.keys(a).every((name) => isAlike(a[name], b[name]));
}

/** Whether a value is an object literal, of this realm or another. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return (
    prototype === null || (Object.getPrototypeOf(prototype) === null && Object.keys(prototype).length === 0)
  );
}
