/// <reference lib="esnext.disposable" preserve="true" />
import type { Observable } from 'rxjs';
import type { CacheChangeSet } from '../changes/change-set.js';
import type { KeyCount } from '../operators/aggregating/tallies.js';
import type { Live } from '../operators/live.js';
import type { OrderOptions } from '../values/key-order.js';
import type { ScrollChangeSet } from '../operators/windows/scroll-window.js';
import type { Handle } from '../sources/handle.js';
import type { GroupedRow } from '../operators/tables/table-rows.js';
import type {
  Aggregate,
  AggregateQuery,
  GroupField,
  GroupOf,
  GroupQuery,
  GroupedWindowQuery,
  TotalsOf,
  TotalsQuery,
} from './queries/group-query.js';
import type { ElementOf, Where, WindowQuery } from './queries/query.js';
import type { StrictQuery } from './queries/strict-query.js';

/**
 * How an index reads a field: a function of the item, or that as `of` beside the options of `ascending`.
 * @example
 * const title: IndexField<Issue> = { of: (issue) => issue.title, compare: collator.compare };
 */
export type IndexField<T> =
  ((item: T) => unknown) | ({ readonly of: (item: T) => unknown } & OrderOptions<never>);

/**
 * What each of an index's fields gives, by name.
 * @example
 * type Values = FieldValues<{ status: (issue: Issue) => string }>; // { status: string }
 */
export type FieldValues<Fields> = {
  [Name in keyof Fields]: Fields[Name] extends
    ((item: never) => infer V) | { readonly of: (item: never) => infer V }
    ? V
    : never;
};

type FacetKey<V> =
  | NonNullable<ElementOf<V>>
  | (ElementOf<V> extends NonNullable<ElementOf<V>> ? never : null)
  | (undefined extends V ? null : never);
type FacetName<K> = K extends Date
  ? number
  : K extends bigint
    ? number | bigint
    : K extends object
      ? unknown
      : K;

/**
 * The queries of an index. Each argument may be an Observable; until that emits, no row matches.
 * @example
 * const mine: IndexQueries<Issue, number, { status: string; owner: string }> = index.within({ owner: user.id });
 */
export interface IndexQueries<T, K, Values> {
  /** A run of the matching rows, in order, with their total: a list with `window`, as `scrollWindow` gives. */
  window(query: Live<WindowQuery<Values>>): Observable<ScrollChangeSet<T>>;
  /** The matching rows as a cache, for further operators. */
  connect(where?: Live<Where<Values> | undefined>): Observable<CacheChangeSet<T, K>>;
  /** How many rows match: now, then each different number. */
  count(where?: Live<Where<Values> | undefined>): Observable<number>;
  /** A cache of `{ key, count }`, for each value of a field among the matching rows. An array counts under each element. */
  countBy<Name extends keyof Values & string>(
    field: Name,
    where?: Live<Where<Values> | undefined>,
  ): Observable<CacheChangeSet<KeyCount<FacetKey<Values[Name]>>, FacetName<FacetKey<Values[Name]>>>>;
  /** The number of matching rows and their totals: now, then each different result. A stream of queries is waited for. */
  aggregate<const Totals extends TotalsQuery<Values> = Record<never, never>, const Condition = unknown>(
    query?: Live<AggregateQuery<Values, Totals> & Pick<StrictQuery<Values, Condition, unknown>, 'where'>>,
  ): Observable<Aggregate<TotalsOf<Values, Totals>>>;
  /** A list of `{ key, path, count, totals }`, one for each combination of keys among the matching rows, with `window`. */
  groupBy<
    const By extends readonly GroupField<Values>[],
    const Totals extends TotalsQuery<Values> = Record<never, never>,
    const Condition = unknown,
    const Order = unknown,
  >(
    query: Live<GroupQuery<Values, By, Totals> & StrictQuery<Values, Condition, Order>>,
  ): Observable<ScrollChangeSet<GroupOf<Values, By, Totals>>>;
  /** A run of headers and items, as `groupedRows` gives under `scrollWindow`. Only groups that it reaches are sorted. */
  groupedWindow<
    const By extends readonly GroupField<Values>[],
    const Totals extends TotalsQuery<Values> | undefined = undefined,
    const Condition = unknown,
    const Order = unknown,
  >(
    query: Live<GroupedWindowQuery<Values, By, Totals> & StrictQuery<Values, Condition, Order>>,
  ): Observable<
    ScrollChangeSet<GroupedRow<T, Totals extends undefined ? undefined : TotalsOf<Values, Totals>>>
  >;
  /** The same queries, none of which can see or count a row that fails this condition. O(size of the condition). */
  within(where: Where<Values>): IndexQueries<T, K, Values>;
}

/**
 * Some fields of a cache's items, kept once for all views. `dispose` completes its streams, and lets go of the source.
 * @example
 * const index: Index<Issue, number, { status: string }> = createIndex(issues, { status: (issue) => issue.status });
 */
export interface Index<T, K, Values> extends IndexQueries<T, K, Values>, Handle {}
