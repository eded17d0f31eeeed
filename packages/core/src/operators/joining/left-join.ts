import type { Observable, OperatorFunction } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { checkJoin, joined, orUndefined } from './joined.js';

/**
 * As `innerJoin`, but a left row without a match stays, with undefined for the right. A match that arrives or
 * goes is a `replace`.
 *
 * Cost: as `innerJoin`.
 * @example
 * tasks.connect().pipe(leftJoin(users.connect(), (t) => t.ownerId, (task, owner) => ({ task, owner })));
 */
export function leftJoin<S extends ChangeSet, R, RK, Out>(
  right: Observable<CacheChangeSet<R, RK>>,
  foreignKeyOf: (left: ItemOf<S>) => NoInfer<RK> | null | undefined,
  select: (left: ItemOf<S>, right: R | undefined) => Out,
): OperatorFunction<S, OneForOne<S, Out>> {
  checkJoin('leftJoin', right, foreignKeyOf, select);
  return (left) =>
    joined<ItemOf<S>, R, OneForOne<S, Out>>(
      'leftJoin',
      left,
      right,
      foreignKeyOf,
      (item, match) => select(item, orUndefined(match)),
      true,
    );
}
