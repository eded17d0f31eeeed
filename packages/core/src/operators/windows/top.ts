import type { OperatorFunction } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { type Live, checked } from '../live.js';
import type { Comparer } from '../sorting/comparers.js';
import { windowed } from './windowed.js';

/**
 * The first `size` items, by the comparer or else in a list's own order. A cache needs the comparer. Until a
 * stream of sizes emits, it is empty.
 *
 * Cost: O(log n) a change, amortised. Only the first items are kept sorted, so loading is O(n + size log size).
 * @example
 * flights.connect().pipe(top(10, descending((flight) => flight.delay)));
 */
export function top<S extends ChangeSet>(
  size: Live<number>,
  comparer: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<S, ListChangeSet<ItemOf<S>>>;
/** The first `size` items of a list. */
export function top<T>(
  size: Live<number>,
): OperatorFunction<ListChangeSet<T> | 'A cache has no order, so top needs a comparer', ListChangeSet<T>>;
export function top<S extends ChangeSet>(
  size: Live<number>,
  comparer?: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<never, ListChangeSet<ItemOf<S>>> {
  const sizes = checked(size, (value) => checkInteger('top(size)', 'size', value));
  return windowed<S, number, ListChangeSet<ItemOf<S>>>('top', sizes, comparer, (value = 0) => ({
    offset: 0,
    size: value,
  }));
}
