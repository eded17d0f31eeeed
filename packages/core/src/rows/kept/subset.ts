import { checkAnswer } from '../../changes/arguments.js';
import type { Absent } from '../../changes/check-change.js';
import { RowSet } from '../../structures/row-set.js';
import type { RowId } from '../../structures/column.js';
import { ADD, type Delta, MOVE, MOVED, type Mark, REMOVE, REVIEW, reasonIn } from '../passed/delta.js';
import { Derived } from './derived.js';
import type { NumberedRows } from '../passed/numbered-rows.js';

const passes = (answer: unknown): boolean =>
  answer === true || Boolean(answer && checkAnswer('filter(predicate)', answer));

/** Some of the input's rows, as they are. It keeps one integer a row, and reads the items from above. */
export class Subset<T> extends Derived<T, T> {
  private test!: (item: T) => unknown;

  /** Emits what an edit changes of the rows that pass. @param isNew Whether the test is another than before. */
  update(delta: Delta<T>, test: (item: T) => unknown, isNew: boolean): void {
    this.test = test;
    this.follow(delta, isNew && delta.rows.size > 0);
  }

  protected override adopt(input: NumberedRows<T>): void {
    super.adopt(input);
    this.rows.items = input.items;
  }

  protected revise(row: RowId, mark: Mark, old: T | Absent): void {
    const { test } = this;
    const { members, items } = this.rows;
    const reason = reasonIn(mark);
    const passed = members.has(row);
    if (reason === MOVE ? passed : reason !== REMOVE && passes(test(items.get(row) as T))) {
      if (!passed) members.add(row);
      if (!passed) this.note(row, ADD);
      else if (mark !== REVIEW) this.note(row, reason === REVIEW ? MOVE | MOVED : mark, old);
    } else if (passed) {
      members.delete(row);
      this.note(row, REMOVE | (mark & MOVED), old);
    }
  }

  /** What a keystroke costs. It notes only which rows come or go, and leaves listing them to whoever asks. */
  protected reviseAll(): void {
    const { input, delta } = this;
    const { members } = this.rows;
    const { width } = input.members;
    const flipped = new RowSet();
    const { size } = members;
    members.reserve(width, input.size);
    input.visitInOrder((rows, count) => {
      count = members.keepDiffering(rows, count, input.items, this.test, passes);
      members.toggle(rows, count);
      if (this.started) flipped.addAll(rows, count);
    });
    members.trim();
    if (flipped.size === 0) return;
    delta.removes = flipped.size > members.size - size;
    delta.defer(flipped.size, () => {
      delta.reserve(flipped.size);
      input.visitInOrder((rows, count) => {
        for (let i = 0; i < count; i++)
          if (flipped.has(rows[i])) delta.push(rows[i], members.has(rows[i]) ? ADD : REMOVE);
      });
    });
  }
}
