// The transforming operators make other items from each item. A result is computed when its item comes or changes, and
// is remembered, so that a removal reports the very object that was added.
import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, KeyOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { scheduler } from '../../propagation/scheduler.js';
import { ADD, type Delta, REFRESH, type Reason } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { PATCHED, Projection, type Show } from '../../rows/kept/projection.js';
import type { RowId } from '../../structures/column.js';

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
  options?: TransformOptions<ItemOf<S>, NoInfer<R>>,
): OperatorFunction<S, OneForOne<S, R>>;
/**
 * The same, where `project` also gets the item's key, and for a replace the item before it.
 * @example
 * quotes.connect().pipe(transform((quote, { previous }) => quote.price - (previous ?? quote).price, { withContext: true }));
 */
export function transform<S extends ChangeSet, R>(
  project: (item: ItemOf<S>, context: { key: KeyOf<S>; previous: ItemOf<S> | undefined }) => R,
  options: TransformOptions<ItemOf<S>, NoInfer<R>> & { withContext: true },
): OperatorFunction<S, OneForOne<S, R>>;
export function transform<T, R>(
  project: (item: T, context: never) => R,
  options: TransformOptions<T, R> & { withContext?: boolean } = {},
): OperatorFunction<ChangeSet, ChangeSet> {
  const call = 'transform(project)';
  checkFunction(call, 'project', project);
  const { onRefresh, update, onError, withContext } = checkOptions(call, options, [
    'onRefresh',
    'update',
    'onError',
    'withContext',
  ]);
  if (update) checkFunction(call, 'update', update);
  if (onError) checkFunction(call, 'onError', onError);
  return operator<T>('transform', (vertex) => {
    let input: Delta<T>;
    const resultOf = (item: T, reason: Reason, row: RowId): R => {
      const result = withContext
        ? project(item, {
            key: input.rows.key(row),
            previous: reason === ADD ? undefined : input.previousOf(row),
          } as never)
        : (project as (item: T) => R)(item);
      // `project` may keep one wrapper for each item, which shows the item's mutation.
      if (scheduler.refreshes.has(item)) scheduler.refreshes.add(result);
      return result;
    };
    const compute: Show<T> = (item, reason, row) => {
      const shown = output.shown(row);
      if (isAbsent(shown)) return resultOf(item, reason, row);
      if (reason === REFRESH && !onRefresh) return shown;
      if (!update) return resultOf(item, reason, row);
      update(shown as R, item);
      return PATCHED;
    };
    const computeOrReport: Show<T> = (item, reason, row) => {
      try {
        return compute(item, reason, row);
      } catch (error) {
        onError!(error, item);
        return ABSENT;
      }
    };
    const output: Projection<T> = new Projection(vertex, onError ? computeOrReport : compute, 'other items');
    return (delta) => output.update((input = delta));
  });
}
