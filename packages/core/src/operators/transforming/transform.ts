import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { scheduler } from '../../propagation/scheduler.js';
import { REFRESH, type Reason } from '../../rows/delta.js';
import { operator } from '../../rows/operator.js';
import { PATCHED, Projection } from '../../rows/projection.js';

/**
 * The options of `transform`.
 * @example
 * transform((flight) => new FlightRow(flight), { update: (row, flight) => { row.flight = flight; } });
 */
export interface TransformOptions<T, R> {
  /** Runs the function again when an item is refreshed, in place of passing the refresh on. */
  onRefresh?: boolean;
  /** Patches the existing result in place of making a new one. Downstream gets a `refresh`. */
  update?: (result: R, item: T) => void;
  /** Takes a failure, which would otherwise error the stream. The item is left out until it changes. */
  onError?: (error: unknown, item: T) => void;
}

/**
 * Each item's result, under the same key or in the same order. `project` runs once for each item that an
 * edit adds or replaces, and its result is remembered.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * flights.connect().pipe(transform((flight) => `${flight.origin}: ${flight.delay}`));
 */
export function transform<S extends ChangeSet, R>(
  project: (item: ItemOf<S>) => R,
  { onRefresh, update, onError }: TransformOptions<ItemOf<S>, NoInfer<R>> = {},
): OperatorFunction<S, WithItem<S, R>> {
  checkFunction('transform(project)', 'project', project);
  const resultOf = (item: ItemOf<S>): R => {
    const result = project(item);
    // `project` may keep one wrapper for each item, which shows the item's mutation.
    if (scheduler.refreshes.has(item)) scheduler.refreshes.add(result);
    return result;
  };
  const compute = (item: ItemOf<S>, reason: Reason, shown: unknown): unknown => {
    if (isAbsent(shown)) return resultOf(item);
    if (reason === REFRESH && !onRefresh) return shown;
    if (!update) return resultOf(item);
    update(shown as R, item);
    return PATCHED;
  };
  return operator<ItemOf<S>>('transform', (vertex) => {
    const output: Projection<ItemOf<S>> = new Projection(vertex, (item, reason, row) => {
      try {
        return compute(item, reason, output.shown(row));
      } catch (error) {
        if (!onError) throw error;
        onError(error, item);
        return ABSENT;
      }
    });
    return (delta) => output.update(delta);
  });
}
