import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { placementsToChanges } from '../../changes/placements.js';
import { type Live, operator } from '../base/operator.js';
import { Ranking } from '../base/ranking.js';

/** All items, ordered by what `comparer` says of their remembered keys, or of themselves. */
export function sorted<S extends ChangeSet>(
  name: string,
  comparer?: Live<(a: never, b: never) => number>,
  keyOf?: (item: ItemOf<S>) => unknown,
): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  return operator<ItemOf<S>>(name, (vertex) => {
    const order = vertex.control(comparer);
    const ranking = new Ranking(name, keyOf);
    return (changeSet) => {
      ranking.rows.apply(changeSet);
      if (order.take()) ranking.orderBy(order.value);
      vertex.emitChanges('list', placementsToChanges(ranking.update()));
    };
  });
}
