import { type Observable, type OperatorFunction, defer, identity, tap } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf } from '../../changes/change-set.js';
import { ABSENT, checkKind, isAbsent } from '../../changes/check-change.js';
import { or } from '../combining/or.js';
import { type GroupSnapshot, groupSnapshots } from '../grouping/group-snapshots.js';
import { shareChanges } from '../switching/share-changes.js';
import { checkJoin, joined } from './joined.js';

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
  const share = side === 'full' ? shareChanges<ChangeSet>() : identity;
  checkJoin(name, right, foreignKeyOf, select);
  return (left) =>
    defer(() => {
      const lefts = left.pipe(
        tap((changeSet) => checkKind(name, changeSet, 'cache')),
        share,
      );
      const groups = right.pipe(groupSnapshots(foreignKeyOf), share);
      const byLeft = joined<L, Rights, Out>(name, lefts, groups, 'own key', (item, match) =>
        !isAbsent(match) ? select(item, match.items) : side === 'inner' ? ABSENT : select(item, NONE),
      );
      // Only the right and full forms get here, and their `select` takes undefined.
      const byGroup = joined<Rights, L, Out>(name, groups, lefts, 'own key', ({ items }, match) =>
        isAbsent(match) ? select(undefined as L, items) : side === 'full' ? ABSENT : select(match, items),
      );
      return side === 'full'
        ? (or<ChangeSet>(byLeft, byGroup) as Observable<Out>)
        : side === 'right'
          ? byGroup
          : byLeft;
    });
}
