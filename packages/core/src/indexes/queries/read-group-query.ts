import { describe } from '../../changes/arguments.js';
import type { ScrollRequest } from '../../operators/windows/scroll-window.js';
import { isPlain } from '../../values/same-content.js';
import { type Clause, type Term } from './clause.js';
import {
  type CheckedQuery,
  LIMITS,
  type Names,
  checkField,
  readOrder,
  readQueryObject,
  readRequest,
  readScalar,
  readWhere,
  shortened,
} from './read-query.js';
import type { Scalar } from './values.js';

const TOTAL_KINDS = ['sum', 'avg', 'min', 'max', 'distinct'] as const;
const [MOST_LEVELS, MOST_TOTALS] = [8, 32];

export interface CheckedTotal {
  readonly name: string;
  readonly kind: (typeof TOTAL_KINDS)[number];
  readonly field: string;
}

export interface CheckedLevel {
  readonly field: string;
  readonly step: number | undefined;
  readonly always: readonly Scalar[];
}

export interface CheckedAggregate {
  readonly clause: Clause;
  readonly levels: readonly CheckedLevel[];
  /** Undefined if the query has no `totals`. */
  readonly totals: readonly CheckedTotal[] | undefined;
}

export interface CheckedGroups extends CheckedAggregate, ScrollRequest {
  /** Each names `count`, a total or the field of a level. */
  readonly groupTerms: readonly Term[];
}

export interface CheckedGroupedWindow extends CheckedGroups, CheckedQuery {
  readonly open: boolean;
  readonly except: readonly (readonly Scalar[])[];
}

export function readAggregate(call: string, names: Names, query: unknown = {}): CheckedAggregate {
  const { where, totals } = readQueryObject(call, query, ['where', 'totals']);
  return { clause: readWhere(call, names, where), levels: [], totals: readTotals(call, names, totals, []) };
}

/** Without a `size`, the size is Infinity. */
export function readGroups(call: string, names: Names, query: unknown): CheckedGroups {
  const given = readQueryObject(call, query, [
    'by',
    'where',
    'totals',
    'orderBy',
    'offset',
    'size',
    'anchor',
  ]);
  const request = readRequest(call, { ...given, size: given.size === undefined ? 0 : given.size });
  const size = given.size === undefined ? Infinity : request.size;
  return { ...request, size, ...readGrouping(call, names, given, 'orderBy') };
}

export function readGroupedWindow(call: string, names: Names, query: unknown): CheckedGroupedWindow {
  const given = readQueryObject(call, query, [
    'by',
    'where',
    'orderBy',
    'totals',
    'groupOrderBy',
    'open',
    'except',
    'offset',
    'size',
    'anchor',
  ]);
  const { open = true, except = [] } = given;
  if (typeof open !== 'boolean') refuse(call, 'open', 'true or false', open);
  return {
    ...readRequest(call, given),
    ...readGrouping(call, names, given, 'groupOrderBy'),
    terms: readOrder(call, 'orderBy', given.orderBy, (name) => checkField(call, names, name)),
    open,
    except: readPaths(call, except),
  };
}

function readGrouping(
  call: string,
  names: Names,
  given: Record<string, unknown>,
  orderName: string,
): Omit<CheckedGroups, keyof ScrollRequest> {
  const levels = readLevels(call, names, given.by);
  const totals = readTotals(call, names, given.totals, levels);
  const known = ['count', ...(totals ?? []).map(({ name }) => name), ...levels.map(({ field }) => field)];
  const checkName = (name: string): void => {
    if (known.indexOf(name) !== known.lastIndexOf(name))
      refuseRepeat(call, name, 'the count and a field of by');
    if (!known.includes(name))
      throw new TypeError(
        `${call}: ${orderName} cannot order groups by ${shortened(describe(name))}; there are ${known.join(', ')}`,
      );
  };
  const groupTerms = readOrder(call, orderName, given[orderName], checkName);
  return { clause: readWhere(call, names, given.where), levels, totals, groupTerms };
}

function readLevels(call: string, names: Names, by: unknown): CheckedLevel[] {
  if (!Array.isArray(by)) refuse(call, 'by', "an array of fields, such as ['status']", by);
  if (by.length > MOST_LEVELS) throw new RangeError(`${call}: by may have at most ${MOST_LEVELS} levels`);
  const fields = new Set<string>();
  // Keys that are always there multiply from level to level.
  let emptyGroups = 1;
  return Array.from(by, (level: unknown, i) => {
    const path = `by[${i}]`;
    const { field, step, always = [], ...rest } = isPlain(level) ? level : { field: level };
    const [unknownOption] = Object.keys(rest);
    if (unknownOption !== undefined)
      throw new TypeError(
        `${call}: ${path}.${shortened(unknownOption)} is no option; there are field, step, always`,
      );
    if (typeof field !== 'string') refuse(call, path, "a field's name, or { field, step, always }", field);
    if (fields.has(checkField(call, names, field))) refuseRepeat(call, field, 'two levels of by');
    fields.add(field);
    if (step !== undefined && !(typeof step === 'number' && step > 0 && step < Infinity))
      refuse(call, `${path}.step`, 'a number above 0', step);
    if (!Array.isArray(always)) refuse(call, `${path}.always`, 'an array of keys', always);
    if ((emptyGroups *= Math.max(1, always.length)) > LIMITS.values)
      throw new RangeError(`${call}: always may have at most ${LIMITS.values} combinations of keys`);
    const keys = Array.from(always, (key, n) => readScalar(call, `${path}.always[${n}]`, key));
    const misfit = keys.findIndex(
      (key) => key !== null && typeof key !== 'number' && typeof key !== 'bigint',
    );
    if (step !== undefined && misfit >= 0)
      refuse(call, `${path}.always[${misfit}]`, 'a number, as the level has a step', keys[misfit]);
    return { field, step, always: keys };
  });
}

function readTotals(
  call: string,
  names: Names,
  totals: unknown,
  levels: readonly CheckedLevel[],
): CheckedTotal[] | undefined {
  if (totals === undefined) return undefined;
  if (!isPlain(totals)) refuse(call, 'totals', "an object such as { revenue: { sum: 'amount' } }", totals);
  const totalNames = Object.keys(totals);
  if (totalNames.length > MOST_TOTALS)
    throw new RangeError(`${call}: a query may have at most ${MOST_TOTALS} totals`);
  return totalNames.map((name) => {
    const [path, total] = [`totals.${shortened(name)}`, totals[name]];
    if (name === 'count') refuseRepeat(call, name, 'the count and a total');
    if (levels.some(({ field }) => field === name)) refuseRepeat(call, name, 'a field of by and a total');
    if (name === '__proto__') throw new TypeError(`${call}: no total may be named __proto__`);
    if (!isPlain(total) || Object.keys(total).length !== 1)
      refuse(call, path, `an object with one of ${TOTAL_KINDS.join(', ')}`, total);
    const [[given, field]] = Object.entries(total);
    const kind = TOTAL_KINDS.find((each) => each === given);
    if (!kind)
      throw new TypeError(
        `${call}: ${path}.${shortened(given)} is no total; there are ${TOTAL_KINDS.join(', ')}`,
      );
    if (typeof field !== 'string') refuse(call, `${path}.${kind}`, "a field's name", field);
    return { name, kind, field: checkField(call, names, field) };
  });
}

function readPaths(call: string, except: unknown): Scalar[][] {
  const wanted = "an array of paths, such as [['done']]";
  if (!Array.isArray(except)) refuse(call, 'except', wanted, except);
  let keys = 0;
  return Array.from(except, (path: unknown, i) => {
    if (!Array.isArray(path)) refuse(call, `except[${i}]`, "a path, such as ['done']", path);
    if ((keys += Math.max(1, path.length)) > LIMITS.values)
      throw new RangeError(`${call}: except may have at most ${LIMITS.values} keys`);
    return Array.from(path, (key, n) => readScalar(call, `except[${i}][${n}]`, key));
  });
}

function refuse(call: string, path: string, wanted: string, given: unknown): never {
  throw new TypeError(`${call}: ${path} must be ${wanted}, got ${shortened(describe(given))}`);
}

function refuseRepeat(call: string, name: string, uses: string): never {
  throw new TypeError(`${call}: the name ${shortened(describe(name))} is used twice, for ${uses}`);
}
