import type { Observable, OperatorFunction } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { checkJoin, joined } from './joined.js';

/**
 * Each left row with the right row whose key is its foreign key, under the left key or in a left list's order.
 * A row without a match is left out; null and undefined match nothing. `select` runs again when either row
 * is replaced or refreshed.
 *
 * Cost: O(1) a left change (O(log n) for a list); a right change costs that for each row that refers to it.
 * @example
 * flights.connect().pipe(innerJoin(airports.connect(), (f) => f.origin, (f, airport) => ({ ...f, airport })));
 */
export function innerJoin<S extends ChangeSet, R, RK, Out>(
  right: Observable<CacheChangeSet<R, RK>>,
  foreignKeyOf: (left: ItemOf<S>) => NoInfer<RK> | null | undefined,
  select: (left: ItemOf<S>, right: R) => Out,
): OperatorFunction<S, WithItem<S, Out>> {
  checkJoin('innerJoin', right, foreignKeyOf, select);
  return (left) =>
    joined<ItemOf<S>, R, WithItem<S, Out>>('innerJoin', left, right, foreignKeyOf, (item, match) =>
      isAbsent(match) ? ABSENT : select(item, match),
    );
}
