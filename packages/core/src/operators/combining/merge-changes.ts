import type { Observable } from 'rxjs';
import type { ChangeSet, WithItem } from '../../changes/change-set.js';
import { fixedStreams } from './fixed-streams.js';

/**
 * Lists end to end in argument order, duplicates kept; caches as `or`. Use it in place of RxJS `merge`.
 *
 * Cost: O(log n) a change.
 * @example
 * mergeChanges(pinned.connect(), recent.connect());
 */
export function mergeChanges<S extends ChangeSet>(...streams: Observable<S>[]): Observable<WithItem<S>> {
  return fixedStreams('mergeChanges', 'merge', streams);
}
