import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { observing } from '../../rows/boundary/observing.js';

/**
 * A new frozen array for each changeset. A cache's items come in order of arrival.
 *
 * Cost: O(n) a changeset, so put it after a window, or use `bind`.
 * @example
 * flights.connect().pipe(top(10, byDelay), toCollection()).subscribe(render);
 */
export function toCollection<S extends ChangeSet>(): OperatorFunction<S, readonly ItemOf<S>[]> {
  return observing(
    'toCollection',
    (vertex) =>
      ({ rows }) =>
        vertex.emit(Object.freeze(rows.itemsOf())),
  );
}
