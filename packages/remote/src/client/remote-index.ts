import {
  INDEX,
  IS_OUTDATED,
  type IndexInternals,
  KEY_OF,
  type ListChange,
  type ListChangeSet,
  type ScrollRequest,
  cutElsewhere,
} from 'deltaset';
import { type Observable, defer, isObservable, map, mergeMap, of } from 'rxjs';
import type { CallName, IdentifiedRow } from '../wire/index-requests.js';
import type { AnyIndex } from '../wire/served-index.js';
import type { Client } from './client.js';

type Query = { where?: unknown; field?: unknown } & Partial<ScrollRequest>;
type Answers = Observable<ListChangeSet<IdentifiedRow> & { window: object }>;

const streamOf = (given: unknown): Observable<unknown> => (isObservable(given) ? given : of(given));

/**
 * The calls of an index that a server offers under a name. The server checks each query.
 * @param conditions Those of the client's own calls of `within`. They are sent as a part of each query.
 */
export function remoteIndex(client: Client, name: string, conditions: readonly unknown[]): AnyIndex {
  function ask(call: CallName, queries: Observable<Query>): Answers {
    const args = queries.pipe(
      map(({ where = {}, ...rest }) => ({
        ...rest,
        where: conditions.length > 0 ? { AND: [...conditions, where] } : where,
        call,
      })),
    );
    return client.view(name, args, ([id]: IdentifiedRow) => id) as Answers;
  }

  const ofWhere = (where: unknown, field?: unknown): Observable<Query> =>
    streamOf(where).pipe(map((each) => ({ where: each, field })));

  const ofQuery = (call: CallName, query: unknown): Observable<Query> =>
    streamOf(query).pipe(
      map((each) => {
        if (typeof each === 'object' && each !== null && !Array.isArray(each)) return each;
        throw new TypeError(`index.${call}: expected a query, got ${String(each)}`);
      }),
    );

  const window = (call: CallName, query: unknown): Observable<unknown> =>
    defer(() =>
      cutElsewhere(
        `index.${call}`,
        (queries) => ask(call, queries).pipe(map(withoutIds)),
        ofQuery(call, query),
      ),
    );

  const queries: Record<keyof AnyIndex, (first?: unknown, second?: unknown) => unknown> = {
    window: (query) => window('window', query),
    groupBy: (query) => window('groupBy', query),
    groupedWindow: (query) => window('groupedWindow', query),
    connect: (where) => ask('connect', ofWhere(where)),
    countBy: (field, where) => ask('countBy', ofWhere(where, field)),
    count: (where) => ask('count', ofWhere(where)).pipe(mergeMap(newValues)),
    aggregate: (query = {}) => ask('aggregate', ofQuery('aggregate', query)).pipe(mergeMap(newValues)),
    within(where) {
      if (typeof where !== 'object' || where === null || isObservable(where))
        throw new TypeError(`index.within: expected a condition, got ${String(where)}`);
      return remoteIndex(client, name, [...conditions, where]);
    },
  };
  const internals: IndexInternals = { root: client, scope: [name, ...conditions] };
  return Object.defineProperty(queries, INDEX, { value: internals }) as unknown as AnyIndex;
}

/** The rows' ids, by which a virtual list knows a row again that has been out of sight. */
const ids = /* @__PURE__ */ new WeakMap<object, unknown>();
const keyOfRow = (row: unknown): unknown => ids.get(row as object) ?? row;

function withoutId([id, row]: IdentifiedRow): unknown {
  if (typeof row === 'object' && row !== null) ids.set(row, id);
  return row;
}

function withoutIds(changeSet: ListChangeSet<IdentifiedRow> & { window: object }): ListChangeSet<unknown> {
  const changes = changeSet.changes.map((change): ListChange<unknown> => {
    if ('items' in change) return { ...change, items: change.items.map(withoutId) };
    const item = withoutId(change.item);
    return change.reason === 'replace'
      ? { ...change, item, previous: change.previous[1] }
      : { ...change, item };
  });
  Object.defineProperty(changeSet.window, KEY_OF, { value: keyOfRow, configurable: true });
  return { ...changeSet, changes };
}

/** The value in a list of one row, if it is new. An object is given the stream that tells whether it is outdated. */
function newValues({ changes, window }: ListChangeSet<IdentifiedRow> & { window: object }): unknown[] {
  return changes.slice(-1).map((change) => {
    const [, value] = (change as { item: IdentifiedRow }).item;
    if (typeof value === 'object' && value !== null)
      Object.defineProperty(value, IS_OUTDATED, { value: Reflect.get(window, IS_OUTDATED) });
    return value;
  });
}
