import type { Observable, OperatorFunction, SchedulerLike } from 'rxjs';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import type { Editable } from '../../sources/editable.js';
import { type Lifetime, expiry } from './leases.js';
import { retaining, retainingIn } from './retaining.js';

/**
 * Removes each item from the stream when its lifetime is over; the source keeps it. A replace renews an item,
 * and brings an expired one back; a refresh does not.
 *
 * Cost: O(log n) a change, and one timer in all.
 * @example
 * alerts.connect().pipe(expireAfter((alert) => (alert.sticky ? undefined : 5000)));
 */
export function expireAfter<S extends ChangeSet>(
  lifetime: Lifetime<ItemOf<S>>,
  scheduler?: SchedulerLike,
): OperatorFunction<S, WithItem<S>> {
  return retaining('expireAfter', expiry('expireAfter(lifetime)', lifetime, scheduler));
}

/**
 * While subscribed, removes each item from the source itself when its lifetime is over, and emits the
 * removed items. A replace renews an item; a refresh does not.
 *
 * Cost: O(log n) a change, and one timer in all.
 * @example
 * const expiring = expireSourceAfter(sessions, 60_000).subscribe();
 */
export function expireSourceAfter<S extends ChangeSet>(
  source: Editable<S>,
  lifetime: Lifetime<ItemOf<S>>,
  scheduler?: SchedulerLike,
): Observable<readonly ItemOf<S>[]> {
  const call = 'expireSourceAfter(source, lifetime)';
  return retainingIn(call, source, expiry(call, lifetime, scheduler));
}
