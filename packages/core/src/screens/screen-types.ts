import type {
  GroupField,
  GroupedWindowQuery,
  TotalsOf,
  TotalsQuery,
} from '../indexes/queries/group-query.js';
import type { WindowQuery } from '../indexes/queries/query.js';
import type { GroupedRow } from '../operators/tables/table-rows.js';
import type { Writes } from '../writes/write-types.js';

/**
 * The rows that a query with `by` gives: headers with their totals, and items.
 * @example
 * type Row = GroupedRowOf<Order, { amount: number }, { revenue: { sum: 'amount' } }>;
 */
export type GroupedRowOf<T, Values, Totals = undefined> = GroupedRow<
  T,
  Totals extends undefined ? undefined : TotalsOf<Values, Totals>
>;

/**
 * The query of a virtual list, which chooses its own window.
 * @example
 * const query: ListQuery<{ due: Date }> = { orderBy: [{ due: 'asc' }] };
 */
export type ListQuery<Values> = Pick<WindowQuery<Values>, 'where' | 'orderBy'> & { by?: undefined };

/**
 * The query of a virtual list of grouped rows.
 * @example
 * const query: GroupedListQuery<{ status: string }> = { by: ['status'], except: [['done']] };
 */
export type GroupedListQuery<
  Values,
  By extends readonly unknown[] = readonly GroupField<Values>[],
  Totals = TotalsQuery<Values> | undefined,
> = Omit<GroupedWindowQuery<Values, By, Totals>, 'offset' | 'size' | 'anchor'>;

/**
 * What may be laid over the rows of an index on a screen.
 * @example
 * const options: OverlayOptions<Issue, number> = { writes };
 */
export interface OverlayOptions<T, K> {
  /** Pending writes, which show as `withWrites` shows them in a list. */
  readonly writes?: Writes<T, K>;
}

/**
 * The count and totals of a query, as the framework bindings give them.
 * @example
 * const { count, totals, isLoading }: AggregateResult<{ revenue: number }> = useAggregate(orders, query);
 */
export interface AggregateResult<Totals> {
  readonly count: number;
  /** While it is loading, those of no rows. */
  readonly totals: Totals;
  /** True until the first answer has arrived, as from a server. */
  readonly isLoading?: boolean;
  /** True while the figures answer an earlier query. */
  readonly isOutdated?: boolean;
}

/**
 * Some rows or groups of an index, and where they stand among all, as the framework bindings give them.
 * @example
 * const { items, total, isLoading }: WindowResult<Issue> = useWindow(issues, { where, size: 40 });
 */
export interface WindowResult<T> {
  readonly items: readonly T[];
  /** The position of the first of `items`. */
  readonly offset: number;
  /** The number of all items. */
  readonly total: number;
  /** True until the first rows have arrived, as from a server: an empty window does not yet mean that there are none. */
  readonly isLoading?: boolean;
  /** True while the rows answer an earlier query or request. */
  readonly isOutdated?: boolean;
}
