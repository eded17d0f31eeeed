import type { Observable } from 'rxjs';
import type { ChangeSet, WithItem } from '../../changes/change-set.js';
import { fixedStreams } from './fixed-streams.js';

/**
 * What is in the first stream and in none of the others. Caches: by key. Lists: distinct items, in order
 * of qualifying.
 *
 * Cost: O(log n) a change for lists, O(1) for caches, times the number of streams that hold the item.
 * @example
 * except(mails.connect(), muted.connect());
 */
export function except<S extends ChangeSet>(
  first: Observable<S>,
  ...streams: Observable<S>[]
): Observable<WithItem<S>> {
  return fixedStreams('except', 'except', [first, ...streams]);
}
