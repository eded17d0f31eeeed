import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { sorted } from '../sorting/sorted.js';

/**
 * A cache as a list, in order of arrival; a replaced item keeps its place.
 *
 * Cost: O(log n) a change.
 * @example
 * flights.connect().pipe(removeKey(), top(10));
 */
export function removeKey<S extends ChangeSet>(): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  return sorted('removeKey');
}
