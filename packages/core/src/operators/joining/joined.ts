import { type Observable, isObservable } from 'rxjs';
import { checkFunction, describe } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import { ABSENT, type Absent, checkKind, isAbsent } from '../../changes/check-change.js';
import { operate } from '../../propagation/derive.js';
import { Projection, type Show } from '../base/projection.js';
import { type Referral, Referrers } from '../base/referrers.js';
import { RowTable, type TableRow } from '../base/row-table.js';

interface Reference<L> extends Referral<TableRow<L, Reference<L>>> {
  readonly key: unknown;
}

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
  foreignKeyOf: (item: L, key: unknown) => unknown,
  select: (item: L, match: R | Absent) => unknown,
): Observable<Out> {
  return operate<ChangeSet>(name, (vertex) => {
    const [toInput, fromInput] = [vertex.changes(to), vertex.changes(from)];
    const targets = new RowTable<unknown>(name);
    const output = new Projection<L, Reference<L>>(vertex);
    const referrers = new Referrers<TableRow<L, Reference<L>>>(name);
    const show: Show<L, Reference<L>> = (row) => {
      row.state = referrers.point(row, row.state, foreignKeyOf(row.item, row.key));
      const match = row.state && targets.byKey.get(row.state.key);
      return select(row.item, match ? (match.item as R) : ABSENT);
    };
    const leave = (row: TableRow<L, Reference<L>>): void => {
      row.state = referrers.point(row, row.state, undefined);
    };
    return () => {
      const toChanges = toInput.take();
      const fromChanges = fromInput.take() as ChangeSet<L> | undefined;
      if (toChanges) checkKind(name, toChanges, 'cache');
      targets.apply(toChanges);
      const changedTargets = targets.take();
      if (!fromChanges && !vertex.started) return;
      if (changedTargets.length === 0 || output.rows.size === 0)
        return output.update(fromChanges, show, leave);

      output.rows.apply(fromChanges);
      for (const { row, reason } of output.rows.peek()) if (reason === 'remove') leave(row);
      for (const { row: target, reason } of changedTargets) {
        for (const row of referrers.of(target.key))
          output.rows.touch(row, reason === 'refresh' ? reason : 'replace');
      }
      output.emit(show);
    };
  }) as Observable<Out>;
}

export function orUndefined<R>(match: R | Absent): R | undefined {
  return isAbsent(match) ? undefined : match;
}
