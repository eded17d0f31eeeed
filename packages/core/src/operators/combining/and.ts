import type { Observable } from 'rxjs';
import type { ChangeSet, WithItem } from '../../changes/change-set.js';
import { fixedStreams } from './fixed-streams.js';

/**
 * What is in all of the streams. Caches: by key, with the item of the first stream. Lists: distinct items,
 * in order of qualifying.
 *
 * Cost: O(log n) a change for lists, O(1) for caches, times the number of streams that hold the item.
 * @example
 * and(late.connect(), watched.connect());
 */
export function and<S extends ChangeSet>(...streams: Observable<S>[]): Observable<WithItem<S>> {
  return fixedStreams('and', 'and', streams);
}
