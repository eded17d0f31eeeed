import type { OperatorFunction } from 'rxjs';
import {
  type ChangeSet,
  type ItemOf,
  type ListChange,
  type ListChangeSet,
  growthOf,
} from '../../changes/change-set.js';
import { rowsAsList } from '../../rows/boundary/as-list.js';
import { observing } from '../../rows/boundary/observing.js';

/**
 * A list back to front; a cache with the latest arrival first.
 *
 * Cost: O(log n) a change.
 * @example
 * log.connect().pipe(reverse(), top(10));
 */
export function reverse<S extends ChangeSet>(): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  return observing('reverse', (vertex) => {
    const toList = rowsAsList();
    let size = 0;
    const mirrored = (change: ListChange<unknown>): ListChange<unknown> => {
      const before = size;
      size += growthOf([change]);
      // Count from the end of the longer of the lists before and after: the one that holds the items.
      const end = Math.max(before, size);
      if ('items' in change) {
        return {
          ...change,
          index: end - change.index - change.items.length,
          items: [...change.items].reverse(),
        };
      }
      const index = end - 1 - change.index;
      return change.reason === 'move'
        ? { ...change, index, previousIndex: end - 1 - change.previousIndex }
        : { ...change, index };
    };
    return (delta) => vertex.emitChanges('list', toList(delta).changes.map(mirrored));
  });
}
