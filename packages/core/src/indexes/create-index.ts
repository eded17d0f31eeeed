import { isObservable } from 'rxjs';
import { checkFunction, checkOptions, describe } from '../changes/arguments.js';
import type { CacheChangeSet } from '../changes/change-set.js';
import { type Connectable, streamOf } from '../operators/combining/connectable.js';
import { keyOrder } from '../operators/sorting/key-order.js';
import type { Definition } from './edits/index-table.js';
import type { FieldValues, Index, IndexField, IndexQueries } from './index-types.js';
import { type Clause, EVERYTHING, NOTHING, isPlain, joined } from './queries/clause.js';
import { type CheckedQuery, checkField, readCondition, readQuery, readWhere } from './queries/read-query.js';
import { RunningIndex } from './running-index.js';
import { CacheView } from './views/cache-view.js';
import { CountView } from './views/count-view.js';
import { FacetView } from './views/facet-view.js';
import { WindowView } from './views/window-view.js';

const CALL = 'createIndex(source, fields)';
const NO_WINDOW: CheckedQuery = { clause: NOTHING, terms: [], offset: 0, size: 0 };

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
  return { ...queriesOf<T, K, FieldValues<Fields>>(running, EVERYTHING), dispose, [Symbol.dispose]: dispose };
}

function queriesOf<T, K, Values>(index: RunningIndex<T>, scope: Clause): IndexQueries<T, K, Values> {
  const names = index.definitions;
  const scoped = (clause: Clause): Clause => joined('all', [scope, clause]);
  const clauseOf =
    (call: string) =>
    (where: unknown): Clause =>
      scoped(readWhere(call, names, where));
  const queryOf = (given: unknown): CheckedQuery => {
    const query = readQuery('index.window', names, given);
    return { ...query, clause: scoped(query.clause) };
  };
  return {
    window: (query) => index.open('index.window', WindowView<T>, query, queryOf, NO_WINDOW),
    connect: (where) => index.open('index.connect', CacheView<T>, where, clauseOf('index.connect'), NOTHING),
    count: (where) => index.open('index.count', CountView<T>, where, clauseOf('index.count'), NOTHING),
    countBy(name, where) {
      const call = 'index.countBy';
      checkField(call, names, name);
      return index.open(call, FacetView<T>, where, (given) => ({ name, clause: clauseOf(call)(given) }), {
        name,
        clause: NOTHING,
      });
    },
    within: (where) => queriesOf(index, scoped(readCondition('index.within', names, where))),
  };
}

function definitionsOf<T>(fields: Readonly<Record<string, IndexField<T>>>): Map<string, Definition<T>> {
  if (!isPlain(fields))
    throw new TypeError(`${CALL}: fields must be an object of functions by name, got ${describe(fields)}`);
  return new Map(
    Object.entries(fields).map(([name, field], i): [string, Definition<T>] => {
      if (['AND', 'OR', 'NOT'].includes(name))
        throw new TypeError(`${CALL}: no field may be named ${name}, which joins conditions`);
      const given = typeof field === 'object' && field !== null ? field : { of: field };
      const { of, compare, nulls } = checkOptions(CALL, given, ['of', 'compare', 'nulls']);
      checkFunction(CALL, `the field ${name}`, of);
      // It refuses bad options.
      keyOrder(CALL, 1, { compare, nulls });
      return [name, { of, options: { compare, nulls }, bit: 1 << Math.min(i, 29) }];
    }),
  );
}
