import { areEqual, hashOf } from '../../values/equality.js';
import { isPlain } from '../../values/same-content.js';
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
  /** `contains: ''`. It matches every row, and has the field prepared for the search that is to come. */
  | { readonly type: 'emptySearch'; readonly field: string }
  | { readonly type: 'not'; readonly part: Clause }
  /** One element passes `part`, which tests this field alone. */
  | { readonly type: 'some'; readonly field: string; readonly part: Clause }
  | { readonly type: 'in'; readonly field: string; readonly operands: readonly Scalar[] }
  | { readonly type: 'range'; readonly field: string; readonly bounds: readonly Bound[] }
  | TextClause;

export interface TextClause {
  readonly type: 'text';
  readonly field: string;
  readonly test: TextTest;
  readonly folded: string;
}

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
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((each, i) => isAlike(each, b[i]));
  if (isPlain(a)) return isPlain(b) && Object.keys(a).every((name) => isAlike(a[name], b[name]));
  return typeof a === 'object' && typeof b === 'object' && areEqual(a, b);
}

/** A number that clauses which are alike share. */
export function hashOfClause(clause: Clause): number {
  let hash = 0;
  const mix = (part: unknown): void => {
    if (Array.isArray(part) || isPlain(part)) return Object.values(part).forEach(mix);
    const key = hashOf(part as Scalar);
    const text = typeof key === 'object' ? '' : String(key);
    for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  };
  mix(clause);
  return hash;
}

/** The tests of single fields in a clause, however deep. */
export function leavesOf(clause: Clause): Exclude<Extract<Clause, { field: string }>, { type: 'some' }>[] {
  if ('part' in clause) return leavesOf(clause.part);
  return 'parts' in clause ? clause.parts.flatMap(leavesOf) : [clause];
}
