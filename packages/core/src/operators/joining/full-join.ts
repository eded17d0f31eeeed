import { type Observable, type OperatorFunction, defer, map } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import type { CacheChangeSet } from '../../changes/change-set.js';
import { ABSENT, checkKind, isAbsent } from '../../changes/check-change.js';
import { or } from '../combining/or.js';
import { shareChanges } from '../switching/share-changes.js';
import { distinctValues } from '../transforming/distinct-values.js';
import { checkJoin, joined } from './joined.js';
import { leftJoin } from './left-join.js';

/**
 * The rows of `leftJoin`, and the right rows that no left row refers to, with undefined for the left. The
 * two sides may use the same keys, so the result's keys name the side: `left:17`, `right:"SFO"`.
 *
 * Cost: as `innerJoin`.
 * @example
 * flights.connect().pipe(fullJoin(airports.connect(), (f) => f.origin, (flight, airport) => ({ flight, airport })));
 */
export function fullJoin<L, K extends string | number, R, RK extends string | number, Out>(
  right: Observable<CacheChangeSet<R, RK>>,
  foreignKeyOf: (left: L) => NoInfer<RK> | null | undefined,
  select: (left: L | undefined, right: R | undefined) => Out,
): OperatorFunction<CacheChangeSet<L, K>, CacheChangeSet<Out, string>> {
  checkJoin('fullJoin', right, foreignKeyOf, select);
  return (left) =>
    defer(() => {
      const [lefts, rights] = [left.pipe(shareChanges()), right.pipe(shareChanges())] as const;
      const referred = lefts.pipe(distinctValues(foreignKeyOf));
      const unmatched = joined<R, unknown, CacheChangeSet<Out, unknown>>(
        'fullJoin',
        rights,
        referred,
        'own key',
        (item, match) => (isAbsent(match) ? select(undefined, item) : ABSENT),
      );
      return or(
        onSide('left', lefts.pipe(leftJoin(rights, foreignKeyOf, select))),
        onSide('right', unmatched),
      );
    });
}

function onSide<T>(
  side: string,
  stream: Observable<CacheChangeSet<T, unknown>>,
): Observable<CacheChangeSet<T, string>> {
  const named = (key: unknown): string => {
    if (typeof key === 'string' || typeof key === 'number') return `${side}:${describe(key)}`;
    throw new TypeError(
      `fullJoin: keys must be strings or numbers, got ${describe(key)}; use changeKey first`,
    );
  };
  return stream.pipe(
    map((changeSet) => {
      checkKind('fullJoin', changeSet, 'cache');
      return {
        ...changeSet,
        changes: changeSet.changes.map((change) => ({ ...change, key: named(change.key) })),
      };
    }),
  );
}
