import { isSame } from '../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import type { GroupedRow } from '../operators/tables/table-rows.js';
import type { Vertex } from '../propagation/vertex.js';
import { Projection } from '../rows/kept/projection.js';
import { Referrers } from '../rows/kept/referrers.js';
import {
  ADD,
  type Delta,
  MOVE,
  REFRESH,
  REMOVE,
  REPLACE,
  REVIEW,
  type Reason,
} from '../rows/passed/delta.js';
import type { NumberedRows } from '../rows/passed/numbered-rows.js';
import { NO_ROW, type RowId } from '../structures/column.js';
import { OverlayKeys } from './overlay-keys.js';
import type { PendingRows } from './pending-rows.js';

/** Confirmed rows under pending changes. A list is a projection, row for row. A cache gains the added rows too. */
export class Overlay<T, K> extends Projection<unknown> {
  private readonly keys = new OverlayKeys(this.rows.members);
  /** A list's rows by key, from its first write on. */
  private byKey: Referrers | undefined = undefined;

  constructor(
    private readonly owner: Vertex,
    private readonly pending: PendingRows<T, K>,
    private readonly keyOf: (item: T) => K,
  ) {
    super(owner, (row) => (pending.isEmpty ? row : overListRow(row, pending, keyOf)), 'same items');
  }

  override update(delta: Delta<unknown>): void {
    const { pending, keys } = this;
    const isPlain = pending.isEmpty && pending.changed.size === 0;
    if (delta.rows.kind === 'list') return this.updateList(delta, isPlain);
    keys.follow(delta.rows);
    if (isPlain && !keys.hasClaims) return super.update(delta);
    if (delta.rows !== this.input || this.rows.kind !== 'cache') this.adopt(delta.rows);
    this.updateCache(delta as Delta<T>);
  }

  override release(): void {
    const { delta, keys } = this;
    for (let i = 0; delta.removes && keys.hasClaims && i < delta.length; i++)
      if (delta.reason(i) === REMOVE) keys.free(delta.row(i));
    super.release();
  }

  protected override adopt(input: NumberedRows<unknown>): void {
    super.adopt(input);
    if (input.kind === 'cache') this.rows.keys = this.keys;
  }

  protected override foundItem(row: unknown): unknown {
    const shown = this.pending.isEmpty ? row : overListRow(row, this.pending, this.keyOf);
    return isAbsent(shown) ? row : shown;
  }

  private updateList(delta: Delta<unknown>, isPlain: boolean): void {
    const { pending, touches } = this;
    if (!isPlain || this.byKey) this.index(delta);
    if (isPlain || delta.initial) {
      pending.endWave();
      return super.update(delta);
    }
    touches.include(delta);
    for (const key of pending.changed) for (const row of this.byKey!.of(key)) touches.touch(row, REVIEW);
    pending.endWave();
    super.update(touches);
    touches.clear();
  }

  private index(delta: Delta<unknown>): void {
    const point = (row: RowId, isNew: boolean): void => {
      const item = itemIn<T>(delta.rows.item(row));
      const key = isAbsent(item) ? undefined : this.keyOf(item);
      this.byKey!.point(row, key);
      if (isNew && !isAbsent(item) && this.pending.expectsRows) this.pending.notice(key!, item);
    };
    if (!this.byKey) {
      this.byKey = new Referrers('withWrites');
      return delta.rows.inOrder().forEach((row) => point(row, true));
    }
    for (let i = 0; i < delta.length; i++) {
      if (delta.reason(i) === REMOVE) this.byKey.point(delta.row(i), undefined);
      else if (delta.reason(i) !== MOVE) point(delta.row(i), delta.reason(i) === ADD);
    }
  }

  private updateCache(delta: Delta<T>): void {
    const { pending } = this;
    const { rows: input, length } = delta;
    const keyAt = (i: number): K => input.key(delta.row(i)) as K;
    for (let i = 0; i < length && pending.expectsRows; i++)
      if (delta.reason(i) === ADD || delta.reason(i) === REMOVE) pending.notice(keyAt(i), delta.item(i));
    for (let i = 0; i < length; i++) {
      if (pending.changed.size > 0) pending.changed.delete(keyAt(i));
      this.reviseKey(keyAt(i), delta.row(i), delta.reason(i));
    }
    for (const key of pending.changed) this.reviseKey(key, input.rowOf(key), REVIEW);
    pending.endWave();
    this.emitTo(this.owner);
  }

  private reviseKey(key: K, inputRow: RowId, reason: Reason): void {
    const { pending, keys, input } = this;
    const { members, items } = this.rows;
    const isConfirmed = inputRow !== NO_ROW && reason !== REMOVE;
    const next = isConfirmed
      ? pending.over(key, input.item(inputRow) as T)
      : pending.alone(key, (given) => input.rowOf(given) !== NO_ROW);
    let row = keys.rowFor(key, inputRow);
    const hasShown = row !== NO_ROW && members.has(row);
    if (isAbsent(next)) {
      if (!hasShown) return;
      members.delete(row);
      return this.note(row, REMOVE);
    }
    if (row === NO_ROW) row = keys.take();
    if (!isConfirmed || row !== inputRow) keys.claim(row, key);
    const previous = items.get(row);
    items.set(row, next);
    if (!hasShown) members.add(row);
    if (!hasShown) this.note(row, ADD);
    else if (!isSame(next, previous)) this.note(row, REPLACE, previous);
    else if (reason === REPLACE || reason === REFRESH)
      this.note(row, reason, reason === REPLACE ? previous : ABSENT);
  }
}

/** The item of a list's row: the row itself, or what a row of `groupedRows` or `treeRows` holds. A header has none. */
function itemIn<T>(row: unknown): T | Absent {
  const outlined = row as GroupedRow<T, unknown> | undefined;
  if (typeof outlined?.depth !== 'number') return row as T;
  if (outlined.type === 'group' && Array.isArray(outlined.path)) return ABSENT;
  return outlined.type === 'item' && 'item' in outlined ? outlined.item : (row as T);
}

function overListRow<T, K>(row: unknown, pending: PendingRows<T, K>, keyOf: (item: T) => K): unknown {
  const item = itemIn<T>(row);
  if (isAbsent(item)) return row;
  const shown = pending.over(keyOf(item), item);
  if (shown === item) return row;
  return isAbsent(shown) || item === row ? shown : { ...(row as object), item: shown };
}
