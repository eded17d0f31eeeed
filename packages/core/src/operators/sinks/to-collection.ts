import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { Mirror } from '../../changes/mirror.js';
import { operator } from '../base/operator.js';

/**
 * A new frozen array for each changeset. A cache's items come in order of arrival.
 *
 * Cost: O(n) a changeset, so put it after a window, or use `bind`.
 * @example
 * flights.connect().pipe(top(10, byDelay), toCollection()).subscribe(render);
 */
export function toCollection<S extends ChangeSet>(): OperatorFunction<S, readonly ItemOf<S>[]> {
  return operator<unknown, readonly unknown[]>('toCollection', (vertex) => {
    const content = new Mirror('toCollection');
    return (changeSet) => {
      if (!changeSet) return;
      content.apply(changeSet);
      vertex.emit(Object.freeze(content.toArray()));
    };
  });
}
