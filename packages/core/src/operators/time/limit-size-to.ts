import type { Observable, OperatorFunction, SchedulerLike } from 'rxjs';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import type { Editable } from '../../sources/editable.js';
import { sizeLimit } from './leases.js';
import { retaining, retainingIn } from './retaining.js';

/**
 * Keeps at most `size` items in the stream by removing the oldest, in the same changeset; the source keeps
 * them. A replace renews an item, and brings a removed one back; a refresh does not.
 *
 * Cost: O(log n) a change.
 * @param scheduler Puts the removal off to a task on this scheduler, until which the limit is exceeded.
 * @example
 * trades.connect().pipe(limitSizeTo(1000));
 */
export function limitSizeTo<S extends ChangeSet>(
  size: number,
  scheduler?: SchedulerLike,
): OperatorFunction<S, WithItem<S>> {
  return retaining<S>('limitSizeTo', sizeLimit('limitSizeTo(size)', size, scheduler));
}

/**
 * While subscribed, keeps at most `size` items in the source itself, and emits the removed items. They go
 * in the changeset of the edit that exceeded the limit, so no subscriber sees it exceeded.
 *
 * Cost: O(log n) a change.
 * @param scheduler As for `limitSizeTo`.
 * @example
 * const limiting = limitSourceSizeTo(log, 1000).subscribe();
 */
export function limitSourceSizeTo<S extends ChangeSet>(
  source: Editable<S>,
  size: number,
  scheduler?: SchedulerLike,
): Observable<readonly ItemOf<S>[]> {
  const call = 'limitSourceSizeTo(source, size)';
  return retainingIn(call, source, sizeLimit(call, size, scheduler));
}
