import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import type { Connectable } from '../combining/connectable.js';
import { manyStreams } from '../combining/many-streams.js';

/**
 * Each item's children, end to end, as a list; a cache's parents count in order of arrival. Children are an
 * iterable, or a live collection or stream, which is then followed. `childrenOf` runs again when a parent is
 * replaced or refreshed, and only the difference is emitted. For a cache, add `addKey`.
 *
 * Cost: O(log n) a child that changes; O(c log c) for a changed parent of c children.
 * @example
 * orders.connect().pipe(transformMany((order) => order.lines));
 */
export function transformMany<S extends ChangeSet, R>(
  childrenOf: (item: ItemOf<S>) => Iterable<R> | Connectable<ChangeSet<R>>,
): OperatorFunction<S, ListChangeSet<R>> {
  checkFunction('transformMany(childrenOf)', 'childrenOf', childrenOf);
  return (source) => manyStreams('transformMany', source, 'flatten', { guess: 'list', innerOf: childrenOf });
}
