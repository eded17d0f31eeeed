import {
  type GroupField,
  type GroupOf,
  type GroupQuery,
  type IndexQueries,
  type StrictQuery,
  type TotalsQuery,
  type WindowResult,
  followGroups,
} from 'deltaset';
import { type HookOptions, useStream } from './use-stream.js';
import { shapeOfRows, windowPlan } from './window-plan.js';

/**
 * The groups of a local or a remote index, each with its count and totals: a facet, a histogram, a pivot or a top ten.
 * The query may be new in each render: an equal one does nothing.
 *
 * Cost: that of `groupBy`, plus O(groups) a changeset.
 * @example
 * const { items, isLoading } = useGroups(issues, { by: ['status'], where });
 */
export function useGroups<
  T,
  K,
  Values,
  const By extends readonly GroupField<Values>[],
  const Totals extends TotalsQuery<Values> = Record<never, never>,
  const Condition = unknown,
  const Order = unknown,
>(
  index: IndexQueries<T, K, Values>,
  query: GroupQuery<NoInfer<Values>, By, Totals> & StrictQuery<NoInfer<Values>, Condition, Order>,
  options?: HookOptions<WindowResult<NoInfer<GroupOf<Values, By, Totals>>>>,
): WindowResult<GroupOf<Values, By, Totals>> {
  const plan = windowPlan<GroupOf<Values, By, Totals>>('useGroups', index, query, (queries) =>
    followGroups('useGroups', index, queries),
  );
  return useStream(plan, [index, shapeOfRows(query)], options);
}
