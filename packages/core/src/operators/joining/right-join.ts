import type { Observable, OperatorFunction } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { checkJoin, joined, orUndefined } from './joined.js';

/**
 * `leftJoin` with the sides exchanged: every right row, under the right key, with the left row whose key is
 * the right row's foreign key, or undefined.
 *
 * Cost: as `innerJoin`.
 * @example
 * users.connect().pipe(rightJoin(tasks.connect(), (t) => t.ownerId, (owner, task) => ({ owner, task })));
 */
export function rightJoin<L, K, S extends ChangeSet, Out>(
  right: Observable<S>,
  foreignKeyOf: (right: ItemOf<S>) => NoInfer<K> | null | undefined,
  select: (left: L | undefined, right: ItemOf<S>) => Out,
): OperatorFunction<CacheChangeSet<L, K>, OneForOne<S, Out>> {
  checkJoin('rightJoin', right, foreignKeyOf, select);
  return (left) =>
    joined<ItemOf<S>, L, OneForOne<S, Out>>(
      'rightJoin',
      right,
      left,
      foreignKeyOf,
      (item, match) => select(orUndefined(match), item),
      true,
    );
}
