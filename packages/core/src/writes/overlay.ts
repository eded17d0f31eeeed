import { isSame } from '../changes/change-set.js';
import { ABSENT, isAbsent } from '../changes/check-change.js';
import { noteOverlaid, noteSuccessor } from '../changes/lineage.js';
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
import { itemIn } from './list-rows.js';
import { OverlayKeys } from './overlay-keys.js';
import type { PendingRows } from './pending-rows.js';
import type { Viewer, WriteTable } from './write-table.js';
import type { Fields } from './write.js';

/** Confirmed rows under pending changes. A list is a projection, row for row. A cache gains the added rows too. */
export class Overlay extends Projection<unknown> implements Viewer {
  private readonly keys = new OverlayKeys(this.rows.members);
  /** The input's rows, once it has started. */
  private confirmed: NumberedRows<unknown> | undefined = undefined;
  /** A list's rows by key, from its first write on. */
  private byKey: Referrers | undefined = undefined;

  constructor(
    private readonly owner: Vertex,
    private readonly pending: PendingRows,
    private readonly table: WriteTable,
  ) {
    super(owner, (row) => (pending.isEmpty ? row : overListRow(row, pending, table.keyOf)), 'same items');
  }

  confirmedRow(key: unknown): Fields | undefined {
    const { confirmed } = this;
    if (!confirmed) return undefined;
    if (confirmed.kind === 'list' && !this.byKey) this.indexAll(confirmed, false);
    const row = confirmed.kind === 'list' ? (this.byKey!.of(key)[0] ?? NO_ROW) : confirmed.rowOf(key);
    if (row === NO_ROW) return undefined;
    const item = confirmed.item(row) as Fields;
    return confirmed.kind === 'list' ? (itemIn(item, this.table.keyOf) as Fields) : item;
  }

  override update(delta: Delta<unknown>): void {
    const { pending, keys } = this;
    this.confirmed = delta.rows;
    if (delta.rows.kind === 'list')
      return this.updateList(delta, pending.isEmpty && pending.changed.size === 0);
    keys.follow(delta.rows);
    for (let i = 0; pending.expectsRows && i < delta.length; i++)
      if (delta.reason(i) === ADD) pending.notice(delta.rows.key(delta.row(i)), delta.item(i) as Fields);
    const isPlain = pending.isEmpty && pending.changed.size === 0;
    if (isPlain && !keys.hasClaims) return super.update(delta);
    if (delta.rows !== this.input || this.rows.kind !== 'cache') this.adopt(delta.rows);
    this.updateCache(delta as Delta<Fields>);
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
    const shown = this.pending.isEmpty ? row : overListRow(row, this.pending, this.table.keyOf);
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
    if (!this.byKey) return this.indexAll(delta.rows, true);
    for (let i = 0; i < delta.length; i++) {
      if (delta.reason(i) === REMOVE) this.byKey.point(delta.row(i), undefined);
      else if (delta.reason(i) !== MOVE) this.indexRow(delta.rows, delta.row(i), delta.reason(i) === ADD);
    }
  }

  private indexAll(rows: NumberedRows<unknown>, areNew: boolean): void {
    this.byKey = new Referrers('withWrites');
    rows.inOrder().forEach((row) => this.indexRow(rows, row, areNew));
  }

  private indexRow(rows: NumberedRows<unknown>, row: RowId, isNew: boolean): void {
    const { pending, table } = this;
    const item = itemIn(rows.item(row) as Fields, table.keyOf);
    const key = isAbsent(item) ? undefined : table.keyOf(item);
    this.byKey!.point(row, key);
    if (isNew && !isAbsent(item) && pending.expectsRows) pending.notice(key, item);
  }

  private updateCache(delta: Delta<Fields>): void {
    const { pending, table } = this;
    const { rows: input, length } = delta;
    const keyAt = (i: number): unknown => input.key(delta.row(i));
    const rekeyed = [...pending.changed].flatMap((key) => {
      const given = table.givenKeyFor(key);
      const shown = given !== undefined && this.shownUnder(key);
      return shown ? { given, shown } : [];
    });
    for (let i = 0; i < length; i++) {
      if (pending.changed.size > 0) pending.changed.delete(keyAt(i));
      this.reviseKey(keyAt(i), delta.row(i), delta.reason(i));
    }
    for (const key of pending.changed) this.reviseKey(key, input.rowOf(key), REVIEW);
    for (const { given, shown } of rekeyed) {
      const successor = this.shownUnder(given);
      if (successor) noteSuccessor(successor, shown);
    }
    pending.endWave();
    this.emitTo(this.owner);
  }

  private shownUnder(key: unknown): Fields | undefined {
    const row = this.keys.rowOf(key);
    return row !== NO_ROW && this.rows.members.has(row) ? (this.rows.items.get(row) as Fields) : undefined;
  }

  private reviseKey(key: unknown, inputRow: RowId, reason: Reason): void {
    const { pending, keys, input } = this;
    const { members, items } = this.rows;
    const isConfirmed = inputRow !== NO_ROW && reason !== REMOVE;
    const confirmed = isConfirmed ? (input.item(inputRow) as Fields) : ABSENT;
    const next = pending.over(key, confirmed);
    if (next !== confirmed && !isAbsent(next)) noteOverlaid(next, key);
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

function overListRow(row: unknown, pending: PendingRows, keyOf: (item: Fields) => unknown): unknown {
  const item = itemIn(row as Fields, keyOf);
  if (isAbsent(item)) return row;
  const shown = pending.over(keyOf(item), item);
  if (shown === item) return row;
  if (!isAbsent(shown)) noteOverlaid(shown, keyOf(item));
  return isAbsent(shown) || item === row ? shown : { ...(row as object), item: shown };
}
