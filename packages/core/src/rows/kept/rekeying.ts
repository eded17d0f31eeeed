import { checkedKeys } from '../../changes/arguments.js';
import { ABSENT } from '../../changes/check-change.js';
import { Column, IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { Heap } from '../../structures/heap.js';
import { type Delta, MOVE, REMOVE } from '../passed/delta.js';
import type { NumberedRows } from '../passed/numbered-rows.js';
import { Table } from './table.js';

/** A stream's items as a cache, under other keys. Of several items with one key, the last counts. */
export class Rekeying<T> extends Table<T> {
  private input!: NumberedRows<T>;
  /** By input row, the row of its key here, plus one. */
  readonly targets = new IntColumn();
  /** By row here, the input rows that have its key. Most keys have one, and need no heap. */
  private readonly claims = new Column<RowId | Heap>();
  private readonly places = new IntColumn();
  private readonly lastFirst = (a: RowId, b: RowId): number => this.input.compare(b, a);

  private readonly keyOf: (item: T) => unknown;

  constructor(name: string, keyOf: (item: T) => unknown) {
    super();
    this.keyOf = checkedKeys(name, keyOf);
  }

  update(delta: Delta<T>): void {
    const { targets, claims, keyOf } = this;
    const input = (this.input = delta.rows);
    const changed = this.withdraw(delta);
    const shuffled: RowId[] = [];
    for (let i = 0; i < delta.length; i++) {
      const row = delta.row(i);
      const reason = delta.reason(i);
      if (reason === REMOVE) targets.set(row, 0);
      else if (reason !== MOVE) targets.set(row, this.rowFor(keyOf(delta.item(i))) + 1);
      if (reason !== REMOVE) (reason === MOVE ? shuffled : changed).push(this.lodge(row));
    }
    // Which rows count as moved depends on the link, so their keys come in an order of our own.
    shuffled.sort((a, b) => this.rows.compare(a, b));
    const shown = new IntColumn();
    for (const target of changed.concat(shuffled)) {
      if (shown.get(target)) continue;
      shown.put(target, 1);
      const claim = claims.get(target) ?? NO_ROW;
      const winner = typeof claim === 'number' ? claim : claim.peek();
      const i = winner !== NO_ROW && delta.updates ? delta.indexOf(winner) : -1;
      this.show(target, winner === NO_ROW ? ABSENT : input.item(winner), i < 0 ? undefined : delta.reason(i));
      if (winner === NO_ROW) claims.set(target, undefined);
    }
  }

  /** Takes all touched claims out before any is compared: a moved or removed row has a stale position. */
  private withdraw(delta: Delta<T>): RowId[] {
    const changed: RowId[] = [];
    const stale = new Map<Heap, RowId[]>();
    for (let i = 0; i < delta.length; i++) {
      const row = delta.row(i);
      const target = this.targets.get(row) - 1;
      if (target === NO_ROW) continue;
      if (delta.reason(i) !== MOVE) changed.push(target);
      const claim = this.claims.get(target);
      if (!(claim instanceof Heap)) this.claims.set(target, undefined);
      else if (!stale.get(claim)?.push(row)) stale.set(claim, [row]);
    }
    stale.forEach((rows, heap) => heap.removeAll(rows));
    return changed;
  }

  private lodge(row: RowId): RowId {
    const target = this.targets.get(row) - 1;
    let claim = this.claims.get(target);
    if (typeof claim === 'number') {
      const rival = claim;
      (claim = new Heap(this.lastFirst, this.places)).push(rival);
    }
    claim?.push(row);
    this.claims.set(target, claim ?? row);
    return target;
  }
}
