import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { aggregating, numbers } from './aggregating.js';
import { Moments } from './moments.js';

/**
 * The sum, rounded once from the exact total, so it never drifts; 0 of nothing. Null and undefined are skipped.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * flights.connect().pipe(sum((flight) => flight.delay));
 */
export function sum<S extends ChangeSet>(
  valueOf: (item: ItemOf<S>) => number | null | undefined,
): OperatorFunction<S, number> {
  return aggregating('sum', numbers('sum', valueOf), () => new Moments(({ sum }) => sum.value));
}
