import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { SteadyMap } from '../../structures/steady-map.js';
import type { Field } from '../columns/field.js';
import { type Scalar, identityOf, isArray } from '../queries/values.js';
import type { Interest } from './listener.js';

/** In place of a reason, for the second pass. */
export const ENTER = -1;

/**
 * Finds the views that a row concerns. One that has an equality is filed under its values, and costs nothing for rows
 * that have others. The rest are dismissed in one loop.
 */
export class Router {
  readonly all = new Set<Interest>();
  private readonly loose: Interest[] = [];
  private readonly files: { field: Field; byValue: SteadyMap<unknown, Set<Interest>> }[] = [];
  private visits = 0;

  add(interest: Interest): void {
    const { equalities } = interest.search;
    this.all.add(interest);
    if (!equalities) return void (interest.position = this.loose.push(interest) - 1);
    for (const [field, identity] of equalities.values) {
      let file = this.files.find((each) => each.field === field);
      if (!file) this.files.push((file = { field, byValue: new SteadyMap() }));
      file.byValue.set(identity, (file.byValue.get(identity) ?? new Set<Interest>()).add(interest));
    }
  }

  remove(interest: Interest): void {
    const { loose, files } = this;
    const { equalities } = interest.search;
    if (!this.all.delete(interest)) return;
    if (!equalities) {
      const last = loose.pop()!;
      if (last !== interest) loose[(last.position = interest.position)] = last;
    }
    for (const [field, identity] of equalities?.values ?? []) {
      const at = files.findIndex((each) => each.field === field);
      const filed = files[at]?.byValue.get(identity);
      if (filed?.delete(interest) && filed.size === 0) files[at].byValue.delete(identity);
      if (files[at]?.byValue.size === 0) files.splice(at, 1);
    }
  }

  /** Tells those views of a row that it matches as the cells are now. */
  tell(row: RowId, reason: Reason, changed: number): void {
    const { loose, files } = this;
    for (let i = 0; i < loose.length; i++) tell(loose[i], row, reason, changed);
    this.visits++;
    for (let i = 0; i < files.length; i++) {
      const { field, byValue } = files[i];
      const value = field.cells.get(row);
      if (!isArray(value)) this.tellFiled(byValue, value, row, reason, changed);
      else
        for (const each of value.length > 0 ? value : [null])
          this.tellFiled(byValue, each, row, reason, changed);
    }
  }

  private tellFiled(
    byValue: SteadyMap<unknown, Set<Interest>>,
    value: Scalar,
    row: RowId,
    reason: Reason,
    changed: number,
  ): void {
    const filed = byValue.get(identityOf(value));
    if (!filed) return;
    for (const interest of filed) {
      if (interest.visit === this.visits) continue;
      interest.visit = this.visits;
      tell(interest, row, reason, changed);
    }
  }
}

function tell(interest: Interest, row: RowId, reason: Reason, changed: number): void {
  const { lead, listener } = interest;
  if ((changed & interest.mask) === 0 && !interest.hearsAll && (!lead || lead.cells[row] > interest.edge))
    return;
  try {
    if (!interest.search.condition.test(row)) return;
    if (reason === ENTER) listener.enter(row, changed);
    else listener.leave(row, reason, changed);
  } catch (error) {
    listener.fail(error);
  }
}
