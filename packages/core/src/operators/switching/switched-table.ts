import { changeSetOf } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import { diffItems } from '../../changes/diff.js';
import { isNewWindow } from '../../changes/window-fields.js';
import { ADD, type Delta, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { ReplayTable } from '../../rows/boundary/replay-table.js';
import { IntColumn } from '../../structures/column.js';
import { isStale } from './follow.js';

/** Rows that follow one stream and then another. They keep their numbers, so a switch is only the difference. */
export class SwitchedTable<T> extends ReplayTable<T> {
  /** By row of the cache that is followed, the row here plus one. */
  private readonly numbers = new IntColumn();

  constructor(private readonly operator: string) {
    super();
  }

  /** An initial delta is that of a new stream. A list's deltas must be described. */
  update(delta: Delta<T>): void {
    const { rows } = this;
    const isSwitch = delta.initial && rows.size > 0;
    if (rows.size > 0) checkKind(this.operator, delta.rows, rows.kind);
    else this.become(delta.rows.kind);
    if (delta.initial) this.numbers.clear();
    if (rows.kind === 'cache') return isSwitch ? this.switchCache(delta) : this.followCache(delta);
    const { changes } = isSwitch
      ? diffItems(rows.itemsOf(), delta.rows.itemsOf(), {}, isStale)
      : delta.unpack();
    const { window, finder } = delta.rows;
    const isNews = delta.hasWindowNews || isNewWindow(rows.window, window) || finder !== rows.finder;
    if (changes.length > 0 || !this.started || isNews)
      this.apply(changeSetOf('list', !this.started, changes, delta.windowFields));
    else rows.window = window;
  }

  private followCache(delta: Delta<T>): void {
    const { numbers } = this;
    const { length } = delta;
    if (length > 1) this.expect(length);
    if (length > 1) numbers.reserve(delta.rows.members.width, length);
    for (let i = 0; i < length; i++) {
      const [from, reason] = [delta.row(i), delta.reason(i)];
      const row = numbers.get(from) - 1;
      if (reason === ADD) numbers.put(from, this.insert(delta.rows.key(from), delta.item(i)) + 1);
      else if (reason === REPLACE) this.replace(row, delta, i);
      else if (reason === REFRESH) this.note(row, reason);
      if (reason !== REMOVE) continue;
      numbers.put(from, 0);
      this.drop(row);
    }
    numbers.trim();
  }

  private switchCache(delta: Delta<T>): void {
    const stays = new IntColumn();
    for (let i = 0; i < delta.length; i++) {
      const row = this.rowFor(delta.rows.key(delta.row(i)));
      this.numbers.put(delta.row(i), row + 1);
      stays.put(row, 1);
    }
    for (const row of this.rows.inOrder()) if (!stays.get(row)) this.drop(row);
    for (let i = 0; i < delta.length; i++)
      this.show(this.numbers.get(delta.row(i)) - 1, delta.item(i), undefined);
  }
}
