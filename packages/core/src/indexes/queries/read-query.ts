// The queries folder holds the public types of queries, and checks them into clauses that share nothing with what was
// given.
// Queries come from URLs and clients, so nothing is taken on trust, and each limit is checked before the work.
import { isObservable } from 'rxjs';
import { checkInteger, checkOptions, describe, isPromise } from '../../changes/arguments.js';
import { warn } from '../../changes/warnings.js';
import type { ScrollRequest } from '../../operators/windows/scroll-window.js';
import { isPlain } from '../../values/same-content.js';
import { type Bound, type Clause, EVERYTHING, RANGE_TESTS, TEXT_TESTS, type Term, joined } from './clause.js';
import { fold } from './fold.js';
import { type Scalar, scalarOf } from './values.js';

export const LIMITS = { levels: 16, conditions: 256, values: 10_000, characters: 1000, terms: 16 };
const TESTS = ['equals', 'in', 'not', 'notIn', ...RANGE_TESTS, ...TEXT_TESTS, 'some'];

/** The names of an index's fields. */
export type Names = ReadonlyMap<string, unknown>;

export interface CheckedQuery extends ScrollRequest {
  readonly clause: Clause;
  readonly terms: readonly Term[];
}

class WhereReader {
  private conditions = 0;
  private values = 0;

  constructor(
    private readonly call: string,
    private readonly names: Names,
  ) {}

  where(given: unknown, path: string, level: number): Clause {
    if (!isPlain(given)) this.refuse(path, 'an object of conditions', given);
    const parts = this.entriesOf(given, level).map(([name, value]): Clause => {
      const inner = `${path}.${shortened(name)}`;
      if (name === 'NOT') return { type: 'not', part: this.where(value, inner, level + 1) };
      if (name !== 'AND' && name !== 'OR')
        return this.field(checkField(this.call, this.names, name), value, inner, level);
      if (!Array.isArray(value)) this.refuse(inner, 'an array of conditions', value);
      this.count(value.length);
      const each = Array.from(value, (part, i) => this.where(part, `${inner}[${i}]`, level + 1));
      return joined(name === 'AND' ? 'all' : 'any', each);
    });
    return joined('all', parts);
  }

  private field(field: string, given: unknown, path: string, level: number): Clause {
    if (!isPlain(given)) return { type: 'in', field, operands: [this.operand(given, path)] };
    const [parts, bounds]: [Clause[], Bound[]] = [[], []];
    for (const [test, value] of this.entriesOf(given, level)) {
      const inner = `${path}.${shortened(test)}`;
      if (isOneOf(RANGE_TESTS, test)) bounds.push({ test, operand: this.operand(value, inner) });
      else parts.push(this.test(field, test, value, inner, level));
    }
    return joined('all', bounds.length > 0 ? [...parts, { type: 'range', field, bounds }] : parts);
  }

  private test(field: string, test: string, given: unknown, path: string, level: number): Clause {
    if (test === 'equals') return { type: 'in', field, operands: [this.operand(given, path)] };
    if (test === 'not') return { type: 'not', part: this.field(field, given, path, level + 1) };
    if (test === 'notIn') return { type: 'not', part: this.test(field, 'in', given, path, level) };
    if (test === 'some') {
      if (!isPlain(given)) this.refuse(path, 'an object of tests', given);
      return { type: 'some', field, part: this.field(field, given, path, level + 1) };
    }
    if (test === 'in') {
      if (!Array.isArray(given)) this.refuse(path, 'an array of values', given);
      this.limit('values', (this.values += given.length));
      return {
        type: 'in',
        field,
        operands: Array.from(given, (each, i) => this.operand(each, `${path}[${i}]`)),
      };
    }
    if (!isOneOf(TEXT_TESTS, test))
      throw new TypeError(`${this.call}: ${path} is no test; there are ${TESTS.join(', ')}`);
    if (typeof given !== 'string') this.refuse(path, 'a string', given);
    this.limit('characters', given.length, ' in a text');
    return test === 'contains' && given === ''
      ? { type: 'emptySearch', field }
      : { type: 'text', field, test, folded: fold(given) };
  }

  private operand(given: unknown, path: string): Scalar {
    if (Array.isArray(given)) this.refuse(path, 'one value (for several, use in)', given);
    if (given === undefined || isPlain(given)) this.refuse(path, 'a value', given);
    return readScalar(this.call, path, given);
  }

  private entriesOf(given: Record<string, unknown>, level: number): [string, unknown][] {
    this.limit('levels', level);
    const names = Object.keys(given);
    this.count(names.length);
    return names.map((name) => [name, given[name]]);
  }

  private count(conditions: number): void {
    this.limit('conditions', (this.conditions += conditions));
  }

  private limit(what: keyof typeof LIMITS, count: number, where = ''): void {
    if (count > LIMITS[what])
      throw new RangeError(`${this.call}: a query may have at most ${LIMITS[what]} ${what}${where}`);
  }

  private refuse(path: string, wanted: string, given: unknown): never {
    const cure =
      given === undefined ? '. Leave the condition out to match all rows, or pass null to match blanks' : '';
    throw new TypeError(`${this.call}: ${path} must be ${wanted}, got ${shortened(describe(given))}${cure}`);
  }
}

/** A condition that must be there. */
export function readCondition(call: string, names: Names, where: unknown): Clause {
  return new WhereReader(call, names).where(where, 'where', 1);
}

/** One that may be left out. */
export function readWhere(call: string, names: Names, where: unknown): Clause {
  return where === undefined ? EVERYTHING : readCondition(call, names, where);
}

/** A value to compare with, or a group's key. */
export function readScalar(call: string, path: string, given: unknown): Scalar {
  const isValue =
    given !== undefined &&
    typeof given !== 'function' &&
    !Array.isArray(given) &&
    !isPromise(given) &&
    !isCollection(given);
  if (!isValue) throw new TypeError(`${call}: ${path} must be a value, got ${shortened(describe(given))}`);
  const scalar = scalarOf(given);
  if (scalar === null && given !== null)
    warn(
      `${call}: ${path} is ${given}, which is taken for null, and so for the blanks; check where it was parsed`,
    );
  return scalar;
}

export function readQuery(call: string, names: Names, query: unknown): CheckedQuery {
  const given = readQueryObject(call, query, ['where', 'orderBy', 'offset', 'size', 'anchor']);
  const { offset, size, anchor } = readRequest(call, given);
  return {
    offset,
    size,
    anchor,
    clause: readWhere(call, names, given.where),
    terms: readOrder(call, 'orderBy', given.orderBy, (name) => checkField(call, names, name)),
  };
}

export function readQueryObject(call: string, query: unknown, known: string[]): Record<string, unknown> {
  if (typeof query !== 'object' || query === null) {
    const shape = known.filter((name) => name !== 'anchor').join(', ');
    throw new TypeError(`${call}: expected { ${shape} }, got ${shortened(describe(query))}`);
  }
  return checkOptions(call, query as Record<string, unknown>, known);
}

export function readRequest(call: string, query: Record<string, unknown>): ScrollRequest {
  const { offset = 0, size, anchor } = query as Partial<ScrollRequest>;
  checkInteger(call, 'offset', offset);
  checkInteger(call, 'size', size!);
  if (anchor !== undefined && anchor !== 'end') checkInteger(call, 'anchor', anchor);
  return { offset, size: size!, anchor };
}

export function checkField(call: string, names: Names, name: string): string {
  if (names.has(name)) return name;
  throw new TypeError(
    `${call}: the index has no field ${shortened(describe(name))}; there are ${[...names.keys()].join(', ')}`,
  );
}

/** @param option The order's name in the query. */
export function readOrder(
  call: string,
  option: string,
  orderBy: unknown = [],
  checkName: (name: string) => unknown,
): Term[] {
  const misshapen = (): TypeError =>
    new TypeError(
      `${call}: ${option} must be an array such as [{ due: 'asc' }, { title: 'desc' }], with one field in each entry`,
    );
  if (!Array.isArray(orderBy)) throw misshapen();
  if (orderBy.length > LIMITS.terms)
    throw new RangeError(`${call}: ${option} may have at most ${LIMITS.terms} entries`);
  return [...orderBy].map((entry) => {
    if (!isPlain(entry) || Object.keys(entry).length !== 1) throw misshapen();
    const [field] = Object.keys(entry);
    checkName(field);
    const given = entry[field];
    const { sort, nulls, ...rest } = isPlain(given) ? given : { sort: given, nulls: undefined };
    if ((sort !== 'asc' && sort !== 'desc') || Object.keys(rest).length > 0) throw misshapen();
    if (nulls !== undefined && nulls !== 'first' && nulls !== 'last')
      throw new TypeError(`${call}: nulls must be first or last, got ${shortened(describe(nulls))}`);
    return { field, sign: sort === 'asc' ? 1 : -1, nulls };
  });
}

const isOneOf = <V>(values: readonly V[], value: unknown): value is V => values.includes(value as V);

/** These would silently equal nothing. */
const isCollection = (given: unknown): boolean =>
  given instanceof RegExp || given instanceof Set || given instanceof Map || isObservable(given);

export const shortened = (text: string): string => (text.length > 60 ? `${text.slice(0, 60)}…` : text);
