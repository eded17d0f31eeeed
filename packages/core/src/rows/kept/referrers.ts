import { checkKey } from '../../changes/arguments.js';
import { isSame } from '../../changes/change-set.js';
import { Column, IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { SteadyMap } from '../../structures/steady-map.js';

/** The rows that refer to one key: a chain, in order of arrival, that is never empty. */
interface Referral {
  readonly key: unknown;
  first: RowId;
  last: RowId;
}

/** Which rows refer to which foreign key. Null and undefined refer to nothing. */
export class Referrers {
  private readonly byKey = new SteadyMap<unknown, Referral>();
  private readonly byRow = new Column<Referral>();
  /** A row's neighbours in its chain, plus one. */
  private readonly earlier = new IntColumn();
  private readonly later = new IntColumn();

  constructor(private readonly name: string) {}

  has(key: unknown): boolean {
    return this.byKey.has(key);
  }

  /** The key that a row refers to, or undefined. */
  keyOf(row: RowId): unknown {
    return this.byRow.get(row)?.key;
  }

  /** In order of arrival. */
  of(key: unknown): RowId[] {
    const rows: RowId[] = [];
    for (let row = this.byKey.get(key)?.first ?? NO_ROW; row !== NO_ROW; row = this.later.get(row) - 1)
      rows.push(row);
    return rows;
  }

  point(row: RowId, key: unknown): void {
    const from = this.byRow.get(row);
    if (from && isSame(from.key, key)) return;
    if (from) this.unlink(row, from);
    this.byRow.set(
      row,
      key === null || key === undefined ? undefined : this.link(row, checkKey(this.name, key)),
    );
  }

  private link(row: RowId, key: unknown): Referral {
    let referral = this.byKey.get(key);
    if (referral) {
      this.later.set(referral.last, row + 1);
      this.earlier.set(row, referral.last + 1);
      referral.last = row;
    } else {
      this.byKey.set(key, (referral = { key, first: row, last: row }));
    }
    return referral;
  }

  private unlink(row: RowId, referral: Referral): void {
    const { earlier, later } = this;
    const before = earlier.get(row) - 1;
    const after = later.get(row) - 1;
    earlier.set(row, 0);
    later.set(row, 0);
    if (before === NO_ROW) referral.first = after;
    else later.set(before, after + 1);
    if (after === NO_ROW) referral.last = before;
    else earlier.set(after, before + 1);
    if (referral.first === NO_ROW) this.byKey.delete(referral.key);
  }
}
