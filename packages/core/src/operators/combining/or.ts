import type { Observable } from 'rxjs';
import type { ChangeSet, WithItem } from '../../changes/change-set.js';
import { fixedStreams } from './fixed-streams.js';

/**
 * What is in any of the streams. Caches: by key, with the item of the first stream that holds it. Lists:
 * distinct items, in order of qualifying.
 *
 * Cost: O(log n) a change for lists, O(1) for caches, times the number of streams that hold the item.
 * @example
 * or(unread.connect(), starred.connect());
 */
export function or<S extends ChangeSet>(...streams: Observable<S>[]): Observable<WithItem<S>> {
  return fixedStreams('or', 'or', streams);
}
