import { type Observable, type OperatorFunction } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf } from '../../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../../changes/check-change.js';
import { type GroupSnapshot, groupSnapshots } from '../grouping/group-snapshots.js';
import { joinedByKey } from './joined-by-key.js';
import { checkJoin, joined, orUndefined } from './joined.js';

/**
 * Each left row with all the right rows that refer to it, under the left key. A left row that none refers
 * to is left out.
 *
 * Cost: O(1) a left change; a right change costs the size of its group, whose array is made anew.
 * @example
 * users.connect().pipe(innerJoinMany(tasks.connect(), (t) => t.ownerId, (user, own) => ({ user, own })));
 */
export function innerJoinMany<L, K, S extends ChangeSet, Out>(
  right: Observable<S>,
  foreignKeyOf: (right: ItemOf<S>) => NoInfer<K> | null | undefined,
  select: (left: L, rights: readonly ItemOf<S>[]) => Out,
): OperatorFunction<CacheChangeSet<L, K>, CacheChangeSet<Out, K>> {
  return joinMany('inner', right, foreignKeyOf, select);
}

/**
 * As `innerJoinMany`, but a left row that none refers to stays, with an empty array.
 *
 * Cost: as `innerJoinMany`.
 * @example
 * users.connect().pipe(leftJoinMany(tasks.connect(), (t) => t.ownerId, (user, own) => own.length));
 */
export function leftJoinMany<L, K, S extends ChangeSet, Out>(
  right: Observable<S>,
  foreignKeyOf: (right: ItemOf<S>) => NoInfer<K> | null | undefined,
  select: (left: L, rights: readonly ItemOf<S>[]) => Out,
): OperatorFunction<CacheChangeSet<L, K>, CacheChangeSet<Out, K>> {
  return joinMany('left', right, foreignKeyOf, select);
}

/**
 * The right rows by foreign key, under that key, each group with the left row of that key or undefined.
 *
 * Cost: as `innerJoinMany`.
 * @example
 * users.connect().pipe(rightJoinMany(tasks.connect(), (t) => t.ownerId, (user, own) => ({ user, own })));
 */
export function rightJoinMany<L, K, S extends ChangeSet, F extends NoInfer<K> | null | undefined, Out>(
  right: Observable<S>,
  foreignKeyOf: (right: ItemOf<S>) => F,
  select: (left: L | undefined, rights: readonly ItemOf<S>[]) => Out,
): OperatorFunction<CacheChangeSet<L, K>, CacheChangeSet<Out, F>> {
  return joinMany('right', right, foreignKeyOf, select);
}

/**
 * The rows of `leftJoinMany`, and the groups whose left row is missing, under their foreign key.
 *
 * Cost: as `innerJoinMany`.
 * @example
 * users.connect().pipe(fullJoinMany(tasks.connect(), (t) => t.ownerId, (user, own) => ({ user, own })));
 */
export function fullJoinMany<L, K, S extends ChangeSet, F extends NoInfer<K> | null | undefined, Out>(
  right: Observable<S>,
  foreignKeyOf: (right: ItemOf<S>) => F,
  select: (left: L | undefined, rights: readonly ItemOf<S>[]) => Out,
): OperatorFunction<CacheChangeSet<L, K>, CacheChangeSet<Out, K | F>> {
  return joinMany('full', right, foreignKeyOf, select);
}

const NONE: readonly never[] = /* @__PURE__ */ Object.freeze([]);

/** Groups the right rows by foreign key, and joins the groups to the left rows of the same key. */
function joinMany<L, S extends ChangeSet, Out extends ChangeSet>(
  side: 'inner' | 'left' | 'right' | 'full',
  right: Observable<S>,
  foreignKeyOf: (right: ItemOf<S>) => unknown,
  select: (left: L, rights: readonly ItemOf<S>[]) => unknown,
): OperatorFunction<ChangeSet, Out> {
  type Rights = GroupSnapshot<ItemOf<S>, unknown>;
  const name = `${side}JoinMany`;
  checkJoin(name, right, foreignKeyOf, select);
  const groups = right.pipe(groupSnapshots(foreignKeyOf));
  // Only the right and full forms can lack the left row, and their `select` takes undefined.
  const pair = (item: L | Absent, group: Rights | Absent): unknown =>
    select(orUndefined(item) as L, isAbsent(group) ? NONE : group.items);
  return (left) => {
    if (side === 'full') return joinedByKey<L, Rights, Out>(name, left, groups, pair);
    if (side === 'right')
      return joined<Rights, L, Out>(name, groups, left, 'own key', (group, item) => pair(item, group));
    return joined<L, Rights, Out>(name, left, groups, 'own key', (item, group) =>
      side === 'inner' && isAbsent(group) ? ABSENT : pair(item, group),
    );
  };
}
