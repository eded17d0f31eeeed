import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { aggregating, numbers } from './aggregating.js';
import { Moments } from './moments.js';

/**
 * The mean; undefined of nothing. It never drifts. Null and undefined are skipped.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * flights.connect().pipe(avg((flight) => flight.delay));
 */
export function avg<S extends ChangeSet>(
  valueOf: (item: ItemOf<S>) => number | null | undefined,
): OperatorFunction<S, number | undefined> {
  return aggregating(
    'avg',
    numbers('avg', valueOf),
    () => new Moments(({ sum, count }) => (count > 0 ? sum.value / count : undefined)),
  );
}
