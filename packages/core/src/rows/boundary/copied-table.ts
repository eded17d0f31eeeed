import { ADD, type Delta, REFRESH, REMOVE, REPLACE } from '../passed/delta.js';
import { ReplayTable } from './replay-table.js';

/** A copy of other rows, which can be read whatever becomes of the original. */
export class CopiedTable<T> extends ReplayTable<T> {
  constructor() {
    super();
    this.become('cache');
  }

  /** A list's deltas must be described. */
  follow(delta: Delta<T>): void {
    if (delta.rows.kind === 'list') return this.apply(delta.unpack());
    this.become('cache');
    this.copy(delta);
    this.delta.changeSet = delta.changeSet;
  }

  /** Follows a cache's rows, under the same numbers. */
  copy(delta: Delta<T>): void {
    const { rows: original, length } = delta;
    if (length > 1) this.expect(length, original.members.width);
    for (let i = 0; i < length; i++) {
      const row = delta.row(i);
      const reason = delta.reason(i);
      if (reason === ADD) this.rows.keys.set(row, original.keys.keyOf(row));
      if (reason === REMOVE) this.drop(row);
      else if (reason === REFRESH) this.note(row, reason);
      else if (reason === REPLACE) this.replace(row, delta, i);
      else this.set(row, original.item(row));
    }
  }
}
