import {
  type AggregateQuery,
  type AggregateResult,
  type IndexQueries,
  type StrictQuery,
  type TotalsOf,
  type TotalsQuery,
  followAggregate,
  isSameQuery,
  withAllTotals,
} from 'deltaset';
import { useMemo } from 'react';
import { type HookOptions, useStream } from './use-stream.js';

const LOADING: AggregateResult<unknown> = { count: 0, totals: {}, isLoading: true };

/**
 * The number of matching rows of a local or a remote index, and their totals. The query may be new in each render: an
 * equal one does nothing.
 *
 * Cost: that of `aggregate`.
 * @example
 * const { count, totals, isLoading } = useAggregate(orders, { where, totals: { revenue: { sum: 'amount' } } });
 */
export function useAggregate<
  T,
  K,
  Values,
  const Totals extends TotalsQuery<Values> = Record<never, never>,
  const Condition = unknown,
>(
  index: IndexQueries<T, K, Values>,
  query: AggregateQuery<NoInfer<Values>, Totals> &
    Pick<StrictQuery<NoInfer<Values>, Condition, unknown>, 'where'> = {},
  options?: HookOptions<AggregateResult<NoInfer<TotalsOf<Values, Totals>>>>,
): AggregateResult<TotalsOf<Values, Totals>> {
  const result = useStream<AggregateResult<unknown>, object>(
    {
      hook: 'useAggregate',
      source: index,
      open: (queries) => followAggregate('useAggregate', index, queries),
      input: query,
      isSameInput: isSameQuery,
      fallback: LOADING,
      equals: isSameQuery,
    },
    [index],
    options,
  );
  return useMemo(() => withAllTotals(result, query), [result, JSON.stringify(query.totals)]);
}
