import type { Observable } from 'rxjs';
import type { ChangeSet, WithItem } from '../../changes/change-set.js';
import { fixedStreams } from './fixed-streams.js';

/**
 * What is in exactly one of the streams. Caches: by key. Lists: distinct items, in order of qualifying.
 *
 * Cost: O(log n) a change for lists, O(1) for caches, times the number of streams that hold the item.
 * @example
 * xor(mine.connect(), theirs.connect());
 */
export function xor<S extends ChangeSet>(...streams: Observable<S>[]): Observable<WithItem<S>> {
  return fixedStreams('xor', 'xor', streams);
}
