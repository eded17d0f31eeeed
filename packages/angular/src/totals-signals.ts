import type { Signal } from '@angular/core';
import {
  type AggregateQuery,
  type AggregateResult,
  type GroupField,
  type GroupOf,
  type GroupQuery,
  type IndexQueries,
  type StrictQuery,
  type TotalsOf,
  type TotalsQuery,
  followAggregate,
  followGroups,
  withAllTotals,
} from 'deltaset';
import { combineLatest, distinctUntilChanged, startWith } from 'rxjs';
import { type QueryInput, queriesOf } from './to-control.js';
import { type SignalOptions, follow, injectorFor } from './value-signal.js';
import { type ItemWindow, LOADING } from './window-signal.js';

/**
 * The number of matching rows of a local or a remote index, and their totals.
 *
 * Cost: that of `aggregate`. A query that equals the one before does nothing.
 * @param query A query; or a signal, a function of signals or an Observable of it.
 * @example
 * readonly footer = aggregateSignal(orders, () => ({ where: this.where(), totals: { revenue: { sum: 'amount' } } }));
 */
export function aggregateSignal<
  T,
  K,
  Values,
  const Totals extends TotalsQuery<Values> = Record<never, never>,
  const Condition = unknown,
>(
  index: IndexQueries<T, K, Values>,
  query: QueryInput<
    AggregateQuery<NoInfer<Values>, Totals> & Pick<StrictQuery<NoInfer<Values>, Condition, unknown>, 'where'>
  > = {},
  options?: SignalOptions,
): Signal<AggregateResult<TotalsOf<Values, Totals>>> {
  const injector = injectorFor(aggregateSignal, options);
  const queries = queriesOf(query, injector);
  const loading = { count: 0, totals: {} as TotalsOf<Values, Totals>, isLoading: true };
  const results = combineLatest(
    [followAggregate('aggregateSignal', index, queries).pipe(startWith(loading)), queries],
    withAllTotals<TotalsOf<Values, Totals>>,
  );
  return follow(results.pipe(distinctUntilChanged()), loading, injector);
}

/**
 * The groups of a local or a remote index, each with its count and totals: a facet, a histogram, a pivot or a top ten.
 *
 * Cost: that of `groupBy`, plus O(groups) a changeset. A query that equals the one before does nothing.
 * @param query A query; or a signal, a function of signals or an Observable of it.
 * @example
 * readonly statuses = groupsSignal(issues, () => ({ by: ['status'], where: this.where() }));
 */
export function groupsSignal<
  T,
  K,
  Values,
  const By extends readonly GroupField<Values>[],
  const Totals extends TotalsQuery<Values> = Record<never, never>,
  const Condition = unknown,
  const Order = unknown,
>(
  index: IndexQueries<T, K, Values>,
  query: QueryInput<GroupQuery<NoInfer<Values>, By, Totals> & StrictQuery<NoInfer<Values>, Condition, Order>>,
  options?: SignalOptions,
): Signal<ItemWindow<GroupOf<Values, By, Totals>>> {
  const injector = injectorFor(groupsSignal, options);
  return follow(followGroups('groupsSignal', index, queriesOf(query, injector)), LOADING, injector);
}
