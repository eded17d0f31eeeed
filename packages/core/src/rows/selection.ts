import type { Absent } from '../changes/check-change.js';
import type { RowId } from '../structures/column.js';
import { ADD, type Delta, MOVE, MOVED, type Mark, REMOVE, REVIEW, reasonIn } from './delta.js';
import { Derived } from './derived.js';
import type { Rows } from './rows.js';

/** Some of the input's rows, as they are. It keeps one integer a row, and reads the items from above. */
export class Selection<T> extends Derived<T, T> {
  private test!: (item: T) => unknown;

  /** Emits what an edit changes of the rows that pass. @param isNew Whether the test is another than before. */
  update(delta: Delta<T>, test: (item: T) => unknown, isNew: boolean): void {
    this.test = test;
    this.follow(delta, isNew && delta.rows.size > 0);
  }

  protected override adopt(input: Rows<T>): void {
    super.adopt(input);
    this.rows.items = input.items;
  }

  protected revise(row: RowId, mark: Mark, old: T | Absent): void {
    const { test } = this;
    const { members, items } = this.rows;
    const reason = reasonIn(mark);
    const passed = members.has(row);
    if (reason === MOVE ? passed : reason !== REMOVE && test(items.get(row) as T)) {
      if (!passed) members.add(row);
      if (!passed) this.note(row, ADD);
      else if (mark !== REVIEW) this.note(row, reason === REVIEW ? MOVE | MOVED : mark, old);
    } else if (passed) {
      members.delete(row);
      this.note(row, REMOVE | (mark & MOVED), old);
    }
  }

  /** `revise` as one plain loop, since this is what a keystroke costs. */
  protected reviseAll(rows: Int32Array): void {
    const { test, delta, started } = this;
    const { members, items } = this.rows;
    members.reserve(this.input.members.width, rows.length);
    if (started) delta.reserve(rows.length);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const passes = Boolean(test(items.get(row) as T));
      if (passes === members.has(row)) continue;
      if (passes) members.add(row);
      else members.delete(row);
      if (started) delta.push(row, passes ? ADD : REMOVE);
    }
    members.trim();
    if (delta.isBlank) delta.clear();
  }
}
