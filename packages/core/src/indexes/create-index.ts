// The indexes folder answers queries that are plain data, from columns that all views share. A query is checked
// (queries), run on the columns (columns, search), and kept up to date (edits, views). After every edit, each view
// equals a plain reading of its query, and depends on no row outside its `within`.
import { isObservable } from 'rxjs';
import { checkFunction, checkOptions, describe } from '../changes/arguments.js';
import type { CacheChangeSet } from '../changes/change-set.js';
import { type Connectable, streamOf } from '../operators/combining/connectable.js';
import { checkOrderOptions } from '../values/key-order.js';
import { CALLS, callNamed } from './calls.js';
import type { FieldDefinition } from './columns/field.js';
import { INDEX, type IndexInternals } from './index-internals.js';
import type { FieldValues, Index, IndexField, IndexQueries } from './index-types.js';
import { isPlain } from '../values/same-content.js';
import { type Clause, EVERYTHING, hashOfClause, isAlike, joined } from './queries/clause.js';
import { readCondition } from './queries/read-query.js';
import { RunningIndex } from './running-index.js';

const CALL = 'createIndex(source, fields)';

/**
 * Keeps some fields of a cache's items in columns, once for any number of views, whose queries are plain data.
 * `dispose` it when done.
 *
 * Cost: O(n) now, and for the first query on each field. Later queries pass over numbers, or with an equality over its
 * rows alone. An edit costs the fields in use, the views that have an equality which it names, and little for each other.
 * @example
 * const index = createIndex(issues, { status: (issue) => issue.status, due: (issue) => issue.due });
 * index.window({ where: { status: 'todo' }, orderBy: [{ due: 'asc' }], size: 40 });
 */
export function createIndex<T, K, Fields extends Readonly<Record<string, IndexField<NoInfer<T>>>>>(
  source: Connectable<CacheChangeSet<T, K>>,
  fields: Fields,
): Index<T, K, FieldValues<Fields>> {
  const stream = streamOf(source);
  if (!isObservable(stream))
    throw new TypeError(`${CALL}: expected a cache or its stream, got ${describe(source)}`);
  const running = new RunningIndex<T>(stream, definitionsOf<T>(fields));
  const dispose = (): void => running.dispose();
  const queries = queriesOf<T, K, FieldValues<Fields>>(running, undefined);
  return Object.assign(queries, { dispose, [Symbol.dispose]: dispose });
}

/** @param within The condition that all rows of these queries pass, if any. */
function queriesOf<T, K, Values>(
  index: RunningIndex<T>,
  within: Clause | undefined,
): IndexQueries<T, K, Values> {
  const internals: IndexInternals = {
    root: index,
    scope: within,
    hashOfScope: () => (within ? hashOfClause(within) : 0),
    estimate: (call, argument, field, withPrice) =>
      index.estimate(callNamed(call), within, argument, field, withPrice),
  };
  const queries: IndexQueries<T, K, Values> = {
    window: (query) => index.open(CALLS.window, within, query),
    connect: (where) => index.open(CALLS.connect, within, where),
    count: (where) => index.open(CALLS.count, within, where),
    countBy: (field, where) => index.open(CALLS.countBy, within, where, field),
    aggregate: (query) => index.open(CALLS.aggregate, within, query),
    groupBy: (query) => index.open(CALLS.groupBy, within, query),
    groupedWindow: (query) => index.open(CALLS.groupedWindow, within, query),
    within(where) {
      const condition = readCondition('index.within', index.definitions, where);
      const clause = joined('all', [within ?? EVERYTHING, condition]);
      return queriesOf(index, isAlike(EVERYTHING, clause) ? undefined : clause);
    },
  };
  return Object.defineProperty(queries, INDEX, { value: internals });
}

function definitionsOf<T>(fields: Readonly<Record<string, IndexField<T>>>): Map<string, FieldDefinition<T>> {
  if (!isPlain(fields))
    throw new TypeError(`${CALL}: fields must be an object of functions by name, got ${describe(fields)}`);
  return new Map(
    Object.entries(fields).map(([name, field], i): [string, FieldDefinition<T>] => {
      if (['AND', 'OR', 'NOT'].includes(name))
        throw new TypeError(`${CALL}: no field may be named ${name}, which joins conditions`);
      const given = typeof field === 'object' && field !== null ? field : { of: field };
      const { of, compare, nulls } = checkOptions(CALL, given, ['of', 'compare', 'nulls']);
      checkFunction(CALL, `the field ${name}`, of);
      checkOrderOptions(CALL, { compare, nulls });
      return [name, { of, options: { compare, nulls }, bit: 1 << Math.min(i, 29) }];
    }),
  );
}
