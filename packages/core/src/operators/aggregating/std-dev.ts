import type { OperatorFunction } from 'rxjs';
import { checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { aggregating, numbers } from './aggregating.js';
import { Spread } from './moments.js';

/**
 * The sample standard deviation; 0 of one value, and undefined of nothing. It never drifts. Null and
 * undefined are skipped.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @param options `population`: divides by n, not by n - 1.
 * @example
 * flights.connect().pipe(stdDev((flight) => flight.delay));
 */
export function stdDev<S extends ChangeSet>(
  valueOf: (item: ItemOf<S>) => number | null | undefined,
  options: { population?: boolean } = {},
): OperatorFunction<S, number | undefined> {
  checkOptions('stdDev(valueOf, options)', options, ['population']);
  return aggregating('stdDev', numbers('stdDev', valueOf), () => new Spread(options.population === true));
}
