// Estimates what a query would cost, so that a server can refuse it before it runs. The constants are nanoseconds a row,
// rounded up from measurements on a slow server. The estimate leans to the worst case, but it is no bound.
import type { RowId } from '../structures/column.js';
import { spread } from '../structures/sequences.js';
import { hashOf } from '../values/equality.js';
import { hasBit } from './columns/bits.js';
import type { Field } from './columns/field.js';
import type { IndexTable } from './edits/index-table.js';
import type { Scope } from './edits/scope.js';
import { Level } from './groups/level.js';
import type { Price } from './index-internals.js';
import { type Clause, type Term, leavesOf } from './queries/clause.js';
import type { CheckedGroupedWindow, CheckedLevel, CheckedTotal } from './queries/read-group-query.js';
import { ARRAY, BIG_INT, DATE, NUMBER, OBJECT, type Scalar, isArray } from './queries/values.js';
import { CompiledClause, MOST_SEPARATE_TESTS } from './search/compiled-clause.js';
import { ROW_COST } from './search/matches.js';

/** A pass over a column of numbers or codes; reading and testing one value; and calling a `compare` or a class's method. */
const [COLUMN, VALUE, USER_CODE] = [3, 40, 120];
/** One character of a text: for one test that signatures have not ruled out, and for a scan that serves many tests. */
const [CHARACTER, SCANNED_CHARACTER] = [1.5, 12];
/** Making a group, and each of its totals; and keeping a distinct value. */
const [GROUP, TOTAL_OF_GROUP, DISTINCT_VALUE] = [2400, 300, 500];
/** Listing a row in a changeset. */
const LISTED = 100;
/** A row of a window, each time that an edit moves the window's rows. */
const SHOWN = 80;
const SAMPLE = 400;

/** The parts of any checked query that have a price. */
export type PricedQuery = Partial<CheckedGroupedWindow> & {
  readonly clause: Clause;
  readonly listsAll?: boolean;
};

export function priceOf<T>(call: string, table: IndexTable<T>, scope: Scope<T>, query: PricedQuery): Price {
  const { clause, terms, levels = [], totals = [], groupTerms = [], size } = query;
  const sample = new Sample(table, scope);
  const lookup = new CompiledClause(call, clause, table.fieldNamed).condition.lookup?.(Infinity);
  const rows = Math.min(scope.size, lookup?.rows ?? Infinity);
  const isFew = ROW_COST * rows <= table.rows.size;
  const [testing, testingOne] = [false, true].map((isByRow) => clauseCost(sample, clause, isByRow));
  const counting =
    sum(levels.map((level) => levelCost(sample, level))) +
    sum(totals.map((total) => totalCost(sample, total))) * Math.max(1, terms ? levels.length : 1);
  const fanOut = levels.reduce((product, { field }) => product * sample.elementsIn(field), 1);
  const groups = withEmptyGroups(Math.min(rows * fanOut, sample.combinations(call, levels)), levels);
  const distincts = totals
    .filter(({ kind }) => kind === 'distinct')
    .map(({ field }) =>
      Math.min(rows * fanOut, Math.max(1, groups) * sample.combinations(call, [levelOf(field)])),
    );
  // A grouped window finds the rows of the groups in sight in a second pass.
  const sorting = terms ? orderCost(sample, terms) + (levels.length > 0 ? 2 * VALUE : 0) : 0;
  const nanoseconds =
    (isFew ? rows * testingOne : scope.size * testing) +
    rows * (fanOut * counting + sorting + (query.listsAll ? LISTED : 0)) +
    groups * (GROUP + TOTAL_OF_GROUP * (totals.length + groupTerms.length)) +
    sum(distincts) * DISTINCT_VALUE;
  // A view that is filed under an equality hears only of its own rows, and each is tested before and after the edit.
  const reach = (lookup ? rows : scope.size) / Math.max(1, table.rows.size);
  const shown = terms ? rows : groupTerms.length > 0 ? groups : 0;
  const editNanoseconds =
    500 +
    2 * testingOne +
    (levels.length + totals.length) * fanOut * 300 +
    SHOWN * Math.min(size ?? Infinity, shown);
  return {
    searchMs: nanoseconds / 1e6,
    editUs: (Math.min(1, reach) * editNanoseconds) / 1000,
    size: size === Infinity ? undefined : size,
  };
}

/** Some rows of a scope, and what they say of its fields. */
class Sample<T> {
  private readonly rows: RowId[];

  constructor(
    private readonly table: IndexTable<T>,
    scope: Scope<T>,
  ) {
    const { present, capacity } = table.rows;
    const members = scope.members?.toArray();
    const positions = spread(members?.length ?? capacity, Math.floor(scope.size / SAMPLE));
    this.rows = members ? positions.map((i) => members[i]) : positions.filter((row) => hasBit(present, row));
  }

  field(name: string): Field {
    return this.table.fieldNamed(name);
  }

  /** How many values a row has in a field, on average; at least one. */
  elementsIn(name: string): number {
    if ((this.field(name).cells.kinds & ARRAY) === 0) return 1;
    return Math.max(
      1,
      this.average(name, () => 1),
    );
  }

  charactersIn(name: string): number {
    return this.average(name, (value) => (typeof value === 'string' ? value.length : 0));
  }

  /** About how many different paths the rows have. One that the sample has only once stands for many that it lacks. */
  combinations(call: string, checked: readonly CheckedLevel[]): number {
    if (checked.length === 0 || this.rows.length === 0) return 1;
    const levels = checked.map((level) => new Level(call, this.field(level.field), level));
    const ids = levels.map(() => new Map<unknown, number>());
    const counts = new Map<string, number>();
    for (const [n, row] of this.rows.entries()) {
      const path = levels.map((level, depth) => {
        const value = level.field.cells.get(row);
        const element = isArray(value) ? (value[n % value.length] ?? null) : value;
        const hash = hashOf(typeof element === 'number' ? level.keyOf(element) : element);
        return ids[depth].get(hash) ?? ids[depth].set(hash, ids[depth].size).size - 1;
      });
      counts.set(path.join(), (counts.get(path.join()) ?? 0) + 1);
    }
    const [once, twice] = [1, 2].map(
      (times) => [...counts.values()].filter((count) => count === times).length,
    );
    // Four times Chao's lower bound of the unseen paths, except where nearly all paths are new: it would then stop at the square of the sample.
    if (once > 0.97 * this.rows.length) return Infinity;
    return counts.size + (2 * once * once) / (twice + 1);
  }

  private average(name: string, measure: (value: Scalar) => number): number {
    const { cells } = this.field(name);
    const measures = this.rows.flatMap((row) => cells.get(row)).map(measure);
    return sum(measures) / Math.max(1, this.rows.length);
  }
}

/** @param isByRow Whether rows are tested one by one, and not in passes. */
function clauseCost<T>(sample: Sample<T>, clause: Clause, isByRow: boolean): number {
  const leaves = leavesOf(clause).filter(({ type }) => type !== 'emptySearch');
  const costs = [...new Set(leaves.map(({ field }) => field))].map((name) => {
    const own = leaves.filter(({ field }) => field === name);
    const { cells, options, smallDictionary: isCoded } = sample.field(name);
    const texts = own.filter(({ type }) => type === 'text').length;
    const ranges = own.filter(({ type }) => type === 'range').length;
    const elements = sample.elementsIn(name);
    const callsUserCode = options.compare !== undefined || (cells.kinds & OBJECT) !== 0;
    const isPlain = (cells.kinds & ~(NUMBER | DATE)) === 0;
    const perValue = VALUE * elements;
    const range = callsUserCode ? USER_CODE * elements : isPlain || isCoded ? COLUMN : perValue;
    const characters = texts > 0 && (isByRow || !isCoded) ? sample.charactersIn(name) : 0;
    // Only `some` tests an array's elements once for each test.
    const isShared = texts > MOST_SEPARATE_TESTS && !(cells.kinds & ARRAY);
    const text = isShared ? VALUE + characters * SCANNED_CHARACTER : texts * characters * CHARACTER;
    const scanning = ranges > MOST_SEPARATE_TESTS / 2 && !isPlain ? perValue * ranges : 0;
    const passes = own.length * (isByRow || (cells.kinds & ARRAY && !isCoded) ? perValue : COLUMN);
    return passes + ranges * range + scanning + text;
  });
  return sum(costs);
}

function orderCost<T>(sample: Sample<T>, terms: readonly Term[]): number {
  const costs = terms.map(({ field }) => {
    const { options, cells } = sample.field(field);
    return options.compare || cells.kinds & OBJECT
      ? USER_CODE
      : cells.kinds & ARRAY
        ? 2 * USER_CODE
        : VALUE / 2;
  });
  return VALUE / 2 + sum(costs);
}

function levelCost<T>(sample: Sample<T>, { field, step }: CheckedLevel): number {
  const { cells, smallDictionary } = sample.field(field);
  return (step === undefined ? smallDictionary : true) && !(cells.kinds & ARRAY) ? 3 * COLUMN : 2 * VALUE;
}

function totalCost<T>(sample: Sample<T>, { kind, field }: CheckedTotal): number {
  const { cells, options } = sample.field(field);
  const isPlain = (cells.kinds === NUMBER || cells.kinds === DATE) && !options.compare;
  if (kind !== 'distinct' && isPlain) return 3 * COLUMN;
  const isDear = kind !== 'distinct' && (options.compare || cells.kinds & (OBJECT | BIG_INT));
  return sample.elementsIn(field) * (isDear ? 2 * USER_CODE : 1.5 * VALUE);
}

/** Each group of a level gets those that the next level always has. */
const withEmptyGroups = (groups: number, levels: readonly CheckedLevel[]): number =>
  levels.reduce((all, { always }, depth) => all + always.length * (depth > 0 ? all : 1), groups);

const levelOf = (field: string): CheckedLevel => ({ field, step: undefined, always: [] });

const sum = (numbers: readonly number[]): number => numbers.reduce((all, each) => all + each, 0);
