// The joining operators combine two caches by key. Both sides' changes of one transaction are taken in together, so no
// result is made from one new side and one old.
import { type Observable, isObservable } from 'rxjs';
import { checkFunction, checkedKeys, describe } from '../../changes/arguments.js';
import { type ChangeSet, isSame } from '../../changes/change-set.js';
import { ABSENT, type Absent, checkKind, isAbsent } from '../../changes/check-change.js';
import { operate } from '../../propagation/derive.js';
import { type Delta, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { Projection } from '../../rows/kept/projection.js';
import { Referrers } from '../../rows/kept/referrers.js';
import { RowInput } from '../../rows/boundary/row-input.js';
import { NO_ROW } from '../../structures/column.js';

export function checkJoin(name: string, right: unknown, foreignKeyOf: unknown, select: unknown): void {
  const call = `${name}(right, foreignKeyOf, select)`;
  if (!isObservable(right))
    throw new TypeError(`${call}: right must be a stream such as cache.connect(), got ${describe(right)}`);
  checkFunction(call, 'foreignKeyOf', foreignKeyOf);
  checkFunction(call, 'select', select);
}

/**
 * The join that all others are made of: each row of `from` meets the row of the cache `to` that it refers to.
 * @param select Gets ABSENT where there is none, and returns ABSENT to leave the row out.
 */
export function joined<L, R, Out extends ChangeSet>(
  name: string,
  from: Observable<ChangeSet>,
  to: Observable<ChangeSet>,
  foreignKeyOf: ((item: L) => unknown) | 'own key',
  select: (item: L, match: R | Absent) => unknown,
  keepsWindow = false,
): Observable<Out> {
  return operate<ChangeSet>(name, (vertex) => {
    const targets = vertex.attach(new RowInput<R>(vertex, to));
    const input = vertex.attach(new RowInput<L>(vertex, from));
    const keyOf = foreignKeyOf === 'own key' ? undefined : checkedKeys(name, foreignKeyOf);
    const referrers = new Referrers(name);
    const output = new Projection<L>(
      vertex,
      (item, _, row) => {
        const key = keyOf ? keyOf(item) : input.rows!.key(row);
        referrers.point(row, key);
        const { rows } = targets;
        const match = key === null || key === undefined || !rows?.size ? NO_ROW : rows.rowOf(key);
        return select(item, match === NO_ROW ? ABSENT : rows!.item(match));
      },
      keepsWindow ? 'other items' : 'drop',
    );
    const touchReferrers = (changed: Delta<R>): void => {
      for (let i = 0; i < changed.length; i++) {
        const reason = changed.reason(i) === REFRESH ? REFRESH : REPLACE;
        for (const row of referrers.of(changed.rows.key(changed.row(i)))) output.touches.touch(row, reason);
      }
    };
    if (keyOf)
      vertex.trace?.remembers<L>((item, row) => isSame(keyOf(item) ?? undefined, referrers.keyOf(row)));
    return () => {
      const changed = targets.read();
      const delta = input.read();
      if (changed) checkKind(name, changed.rows, 'cache');
      if (!delta) return;
      if (!keyOf) checkKind(name, delta.rows, 'cache');
      for (let i = 0; delta.removes && i < delta.length; i++) {
        if (delta.reason(i) === REMOVE) referrers.point(delta.row(i), undefined);
      }
      if (!changed || changed.isBlank || delta.initial) return output.update(delta);
      output.touches.include(delta);
      touchReferrers(changed);
      output.updateTouched();
    };
  }) as Observable<Out>;
}

export function orUndefined<R>(match: R | Absent): R | undefined {
  return isAbsent(match) ? undefined : match;
}
