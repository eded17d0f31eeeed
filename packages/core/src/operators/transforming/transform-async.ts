import { type Observable, type OperatorFunction, catchError, of } from 'rxjs';
import { checkFunction, checkInteger, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { ABSENT } from '../../changes/check-change.js';
import { operator } from '../../rows/boundary/operator.js';
import { perItem } from '../../rows/boundary/per-item.js';
import { TaskQueue } from './task-queue.js';
import { latestOf } from './transform-on.js';

/**
 * The options of `transformAsync`.
 * @example
 * transformAsync(loadDetails, { concurrency: 4, onError: (error) => console.warn(error) });
 */
export interface TransformAsyncOptions<T> {
  /** How many calls may be unsettled at once, aborted ones included. By default any number. */
  concurrency?: number;
  /** Runs the function again when an item is refreshed, in place of passing the refresh on. */
  onRefresh?: boolean;
  /** Takes a failure, which would otherwise error the stream. The item is left out until it changes. */
  onError?: (error: unknown, item: T) => void;
}

/**
 * Each item's awaited result, in source order. An item appears when its result does; a replaced item shows
 * the old result until then. Results that come together are one changeset.
 * When an item is replaced or removed its signal aborts, and its result never lands.
 *
 * Cost: O(log n) a change or a result for a list, O(1) for a cache.
 * @example
 * users.connect().pipe(transformAsync((user, signal) => fetch(user.avatar, { signal }), { concurrency: 4 }));
 */
export function transformAsync<S extends ChangeSet, R>(
  project: (item: ItemOf<S>, signal: AbortSignal) => PromiseLike<R> | R,
  options: TransformAsyncOptions<ItemOf<S>> = {},
): OperatorFunction<S, OneForOne<S, R>> {
  checkFunction('transformAsync(project)', 'project', project);
  const {
    concurrency = Infinity,
    onRefresh,
    onError,
  } = checkOptions('transformAsync(project)', options, ['concurrency', 'onRefresh', 'onError']);
  if (onError) checkFunction('transformAsync(project)', 'onError', onError);
  if (concurrency !== Infinity)
    checkInteger('transformAsync(project, options)', 'concurrency', concurrency, 1);
  return operator<ItemOf<S>>('transformAsync', (vertex) => {
    const tasks = new TaskQueue(concurrency);
    const resultOf = (item: ItemOf<S>): Observable<unknown> => {
      const result = tasks.run((signal) => project(item, signal));
      return onError ? result.pipe(catchError((error) => (onError(error, item), of(ABSENT)))) : result;
    };
    return perItem(vertex, latestOf(resultOf, onRefresh));
  });
}
