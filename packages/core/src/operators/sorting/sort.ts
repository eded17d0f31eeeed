// The sorting folder holds the operators that order rows, and the comparers that they take. Rows that tie keep the
// order of their input.
import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import type { Live } from '../live.js';
import { type Comparer, liveComparer } from './comparers.js';
import { sorted } from './sorted.js';

/**
 * The items as a sorted list. Ties keep a list's order, or a cache's order of arrival. Until a stream of
 * comparers emits, everything is tied.
 *
 * Cost: O(log n) a change, O(log² n) among a list's ties; O(n log n) for a new comparer.
 * @example
 * flights.connect().pipe(sort((a, b) => b.delay - a.delay));
 */
export function sort<S extends ChangeSet>(
  comparer: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  return sorted('sort', liveComparer('sort(comparer)', comparer));
}
