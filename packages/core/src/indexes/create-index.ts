// The indexes folder answers queries that are plain data, from columns that all views share. A query is checked
// (queries), run on the columns (columns, search), and kept up to date (edits, views). After every edit, each view
// equals a plain reading of its query, and depends on no row outside its `within`.
import { isObservable } from 'rxjs';
import { checkFunction, checkOptions, describe } from '../changes/arguments.js';
import type { CacheChangeSet } from '../changes/change-set.js';
import { type Connectable, streamOf } from '../operators/combining/connectable.js';
import { checkOrderOptions } from '../values/key-order.js';
import type { FieldDefinition } from './columns/field.js';
import type { FieldValues, Index, IndexField, IndexQueries } from './index-types.js';
import { type Clause, EVERYTHING, NOTHING, isAlike, isPlain, joined } from './queries/clause.js';
import {
  type CheckedAggregate,
  type CheckedGroupedWindow,
  readAggregate,
  readGroupedWindow,
  readGroups,
} from './queries/read-group-query.js';
import { type CheckedQuery, checkField, readCondition, readQuery, readWhere } from './queries/read-query.js';
import { RunningIndex } from './running-index.js';
import { AggregateView } from './views/aggregate-view.js';
import { ConnectView } from './views/connect-view.js';
import { CountView } from './views/count-view.js';
import { type FacetQuery, FacetView } from './views/facet-view.js';
import { GroupedWindowView } from './views/grouped-window-view.js';
import { GroupsView } from './views/groups-view.js';
import { WindowView } from './views/window-view.js';

const CALL = 'createIndex(source, fields)';
const NO_WINDOW: CheckedQuery = { clause: NOTHING, terms: [], offset: 0, size: 0 };
const NO_GROUPS: CheckedGroupedWindow = {
  clause: NOTHING,
  terms: [],
  offset: 0,
  size: 0,
  levels: [],
  totals: undefined,
  groupTerms: [],
  open: true,
  except: [],
};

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
  return { ...queriesOf<T, K, FieldValues<Fields>>(running, undefined), dispose, [Symbol.dispose]: dispose };
}

/** @param within The condition that all rows of these queries pass, if any. */
function queriesOf<T, K, Values>(
  index: RunningIndex<T>,
  within: Clause | undefined,
): IndexQueries<T, K, Values> {
  const names = index.definitions;
  return {
    window(query) {
      const call = 'index.window';
      return index.open(
        call,
        WindowView<T>,
        within,
        query,
        (given) => readQuery(call, names, given),
        NO_WINDOW,
      );
    },
    connect(where) {
      const call = 'index.connect';
      return index.open(
        call,
        ConnectView<T>,
        within,
        where,
        (given) => readWhere(call, names, given),
        NOTHING,
      );
    },
    count(where) {
      const call = 'index.count';
      return index.open(call, CountView<T>, within, where, (given) => readWhere(call, names, given), NOTHING);
    },
    countBy(name, where) {
      const call = 'index.countBy';
      const read = (given: unknown): FacetQuery => ({ name, clause: readWhere(call, names, given) });
      checkField(call, names, name);
      return index.open(call, FacetView<T>, within, where, read, { name, clause: NOTHING });
    },
    aggregate(query) {
      const call = 'index.aggregate';
      const read = (given: unknown): CheckedAggregate => readAggregate(call, names, given);
      return index.open(call, AggregateView<T>, within, query, read, undefined);
    },
    groupBy(query) {
      const call = 'index.groupBy';
      return index.open(
        call,
        GroupsView<T>,
        within,
        query,
        (given) => readGroups(call, names, given),
        NO_GROUPS,
      );
    },
    groupedWindow(query) {
      const call = 'index.groupedWindow';
      const read = (given: unknown): CheckedGroupedWindow => readGroupedWindow(call, names, given);
      return index.open(call, GroupedWindowView<T>, within, query, read, NO_GROUPS);
    },
    within(where) {
      const clause = joined('all', [within ?? EVERYTHING, readCondition('index.within', names, where)]);
      return queriesOf(index, isAlike(EVERYTHING, clause) ? undefined : clause);
    },
  };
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
