import { describe } from '../changes/arguments.js';
import type { PricedQuery } from './price.js';
import { type Clause, NOTHING } from './queries/clause.js';
import {
  type CheckedGroupedWindow,
  readAggregate,
  readGroupedWindow,
  readGroups,
} from './queries/read-group-query.js';
import { type Names, checkField, readQuery, readWhere, shortened } from './queries/read-query.js';
import { AggregateView } from './views/aggregate-view.js';
import { ConnectView } from './views/connect-view.js';
import { CountView } from './views/count-view.js';
import { type FacetQuery, FacetView } from './views/facet-view.js';
import { GroupedWindowView } from './views/grouped-window-view.js';
import { GroupsView } from './views/groups-view.js';
import type { IndexView, ViewContext } from './views/index-view.js';
import { WindowView } from './views/window-view.js';

/** One kind of query. `field` is the first argument of `countBy`. */
export interface IndexCall<Query> {
  /** Starts its messages. */
  readonly name: string;
  readonly View: new <T>(context: ViewContext<T>) => IndexView<T, Query>;
  /** Checks what is given: a value at once, and each value of a stream as it comes. */
  read(name: string, names: Names, given: unknown, field: unknown): Query;
  /** The query until a stream of them emits, if the view can do with one. */
  none(name: string, names: Names, field: unknown): Query | undefined;
  priced(query: Query): PricedQuery;
}

const noRows = (): CheckedGroupedWindow => ({
  clause: NOTHING,
  terms: [],
  offset: 0,
  size: 0,
  levels: [],
  totals: undefined,
  groupTerms: [],
  open: true,
  except: [],
});

function ofQuery<Query extends PricedQuery>(
  name: string,
  View: IndexCall<Query>['View'],
  read: IndexCall<Query>['read'],
  none: IndexCall<NoInfer<Query>>['none'],
): IndexCall<Query> {
  return { name, View, read, none, priced: (query) => query };
}

function ofWhere(name: string, View: IndexCall<Clause>['View'], listsAll: boolean): IndexCall<Clause> {
  return { name, View, read: readWhere, none: () => NOTHING, priced: (clause) => ({ clause, listsAll }) };
}

const countBy: IndexCall<FacetQuery> = {
  name: 'index.countBy',
  View: FacetView,
  read: (name, names, where, field) => ({
    name: checkField(name, names, field as string),
    clause: readWhere(name, names, where),
  }),
  none: (name, names, field) => ({ name: checkField(name, names, field as string), clause: NOTHING }),
  priced: ({ name, clause }) => ({ clause, levels: [{ field: name, step: undefined, always: [] }] }),
};

export const CALLS = {
  window: /* @__PURE__ */ ofQuery('index.window', WindowView, readQuery, noRows),
  connect: /* @__PURE__ */ ofWhere('index.connect', ConnectView, true),
  count: /* @__PURE__ */ ofWhere('index.count', CountView, false),
  countBy,
  aggregate: /* @__PURE__ */ ofQuery('index.aggregate', AggregateView, readAggregate, () => undefined),
  groupBy: /* @__PURE__ */ ofQuery('index.groupBy', GroupsView, readGroups, noRows),
  groupedWindow: /* @__PURE__ */ ofQuery('index.groupedWindow', GroupedWindowView, readGroupedWindow, noRows),
};

export function callNamed(name: string): IndexCall<unknown> {
  if (Object.hasOwn(CALLS, name)) return CALLS[name as keyof typeof CALLS] as IndexCall<unknown>;
  throw new TypeError(
    `an index has no call ${shortened(describe(name))}; there are ${Object.keys(CALLS).join(', ')}`,
  );
}
