// Loops over a batch take four rows at a time. V8 checks a loop's arrays anew in each turn, which costs more than one row.
import type { RowId } from '../../structures/column.js';
import { type Bits, type RowSet, lowestIn, widened } from '../columns/bits.js';

/** So many rows stay in the processor's nearest cache from one loop over them to the next. */
const BATCH_SIZE = 2048;

/** Some rows, each beside the slot of a group that it is in. A row that is in several groups stands once for each. */
export class Batch {
  rows: Int32Array = new Int32Array(BATCH_SIZE);
  slots: Int32Array = new Int32Array(BATCH_SIZE);
  /** Room for some of the positions. */
  chosen: Int32Array = new Int32Array(BATCH_SIZE);
  length = 0;

  push(row: RowId, slot: number): void {
    if (this.length === this.rows.length) {
      this.rows = widened(this.rows, 2 * this.length);
      this.slots = widened(this.slots, 2 * this.length);
      this.chosen = new Int32Array(2 * this.length);
    }
    this.rows[this.length] = row;
    this.slots[this.length++] = slot;
  }
}

/** Whoever uses it takes it, since the user's code may open a view in the midst of a batch. */
let spare: Batch | undefined;

export function takeBatch(): Batch {
  const batch = spare ?? new Batch();
  spare = undefined;
  batch.length = 0;
  return batch;
}

export function returnBatch(batch: Batch): void {
  if (batch.rows.length <= 8 * BATCH_SIZE) spare = batch;
}

/** Hands over the rows a batch at a time, in their order, all in slot 0. */
export function forEachBatch(set: RowSet, visit: (batch: Batch) => void): void {
  const batch = takeBatch();
  const { bits } = set;
  const end = bits ? bits.length : set.count;
  // From a quarter of all rows on, it is faster to step over every bit than to seek each next one.
  const loadWords = set.count > 8 * end ? loadDenseBits : loadBits;
  for (let next = 0; next < end;) {
    next = bits ? loadWords(batch, bits, next) : loadList(batch, set.rows, next);
    batch.slots.fill(0, 0, batch.length);
    visit(batch);
  }
  returnBatch(batch);
}

/** Returns the word to go on with. */
function loadBits(batch: Batch, bits: Bits, firstWord: number): number {
  const { rows } = batch;
  let length = 0;
  let word = firstWord;
  for (; word < bits.length && length <= BATCH_SIZE - 32; word++)
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) rows[length++] = lowestIn(word, rest);
  batch.length = length;
  return word;
}

/** It writes every row, and keeps those whose bit is set by moving on. So it has no branch for a row. */
function loadDenseBits(batch: Batch, bits: Bits, firstWord: number): number {
  const { rows } = batch;
  let length = 0;
  let word = firstWord;
  for (; word < bits.length && length <= BATCH_SIZE - 32; word++) {
    for (let rest = bits[word], row = word << 5; rest !== 0; rest = (rest >>> 4) | 0, row += 4) {
      rows[length] = row;
      rows[(length += rest & 1)] = row + 1;
      rows[(length += (rest >> 1) & 1)] = row + 2;
      rows[(length += (rest >> 2) & 1)] = row + 3;
      length += (rest >> 3) & 1;
    }
  }
  batch.length = length;
  return word;
}

function loadList(batch: Batch, list: ArrayLike<RowId>, first: number): number {
  batch.length = Math.min(BATCH_SIZE, list.length - first);
  for (let i = 0; i < batch.length; i++) batch.rows[i] = list[first + i];
  return first + batch.length;
}
