import { IntColumn, type RowId } from '../../structures/column.js';
import type { Bits } from './bits.js';

/** A set of rows whose memory, and the time to list them, follow their number and not the size of the index. */
export class SparseBits {
  size = 0;
  /** A bit for each of 16 rows, so that no word is negative: a column visits only its positive cells. */
  private readonly words = new IntColumn();

  constructor(rows: ArrayLike<RowId>, capacity: number) {
    this.words.reserve(capacity >> 4, rows.length >> 4);
    for (let i = 0; i < rows.length; i++) this.add(rows[i]);
  }

  has(row: RowId): boolean {
    return (this.words.get(row >> 4) & bitOf(row)) !== 0;
  }

  /** Of a row that is not in the set. */
  add(row: RowId): void {
    this.words.set(row >> 4, this.words.get(row >> 4) | bitOf(row));
    this.size++;
  }

  /** Of a row that is in the set. */
  delete(row: RowId): void {
    this.words.set(row >> 4, this.words.get(row >> 4) & ~bitOf(row));
    this.size--;
  }

  /** The rows, in any order. */
  toArray(): RowId[] {
    const rows: RowId[] = [];
    this.words.visitPositive((words, count) => {
      for (let i = 0; i < count; i++)
        for (let rest = this.words.get(words[i]); rest !== 0; rest &= rest - 1)
          rows.push((words[i] << 4) + 31 - Math.clz32(rest & -rest));
    });
    return rows;
  }

  toBits(capacity: number): Bits {
    const bits = new Int32Array(capacity >> 5);
    this.words.visitPositive((words, count) => {
      for (let i = 0; i < count; i++)
        bits[words[i] >> 1] |= this.words.get(words[i]) << (16 * (words[i] & 1));
    });
    return bits;
  }
}

const bitOf = (row: RowId): number => 1 << (row & 15);
