import { IntColumn, type RowId } from './column.js';

/** A set of rows, in a bit each. */
export class RowSet {
  size = 0;
  private readonly words = new IntColumn();

  has(row: RowId): boolean {
    return (this.words.get(row >>> 5) & (1 << row)) !== 0;
  }

  /** Adds the first rows of an array, which are not in it. */
  addAll(rows: Int32Array, count: number): void {
    for (let i = 0; i < count;) {
      const word = rows[i] >>> 5;
      let bits = this.words.get(word);
      while (i < count && rows[i] >>> 5 === word) bits |= 1 << rows[i++];
      this.words.put(word, bits);
    }
    this.size += count;
  }
}
