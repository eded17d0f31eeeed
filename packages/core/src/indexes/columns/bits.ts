import type { RowId } from '../../structures/column.js';

/** A set of rows, 32 to a word. Every column has room for whole fours of words, since a loop over four at a time is twice as fast. */
export type Bits = Int32Array;

/** Some rows: as bits if they are many, and listed in any case, though the list may be made when it is read. */
export interface RowSet {
  readonly count: number;
  readonly bits: Bits | undefined;
  readonly rows: ArrayLike<RowId> & Iterable<RowId>;
}

export function rowSetOf(bits: Bits, count: number): RowSet {
  return {
    bits,
    count,
    get rows() {
      return listBits(bits, count);
    },
  };
}

export const hasBit = (bits: Bits, row: RowId): boolean => (bits[row >> 5] & (1 << row)) !== 0;

/** The row of a word's lowest bit. */
export const lowestIn = (word: number, rest: number): RowId => (word << 5) + 31 - Math.clz32(rest & -rest);

/** The number of rows in one word. */
function countWord(word: number): number {
  let n = word - ((word >>> 1) & 0x55555555);
  n = (n & 0x33333333) + ((n >>> 2) & 0x33333333);
  return Math.imul((n + (n >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countBits(bits: Bits): number {
  let count = 0;
  for (let word = 0; word < bits.length; word += 4)
    count +=
      countWord(bits[word]) +
      countWord(bits[word + 1]) +
      countWord(bits[word + 2]) +
      countWord(bits[word + 3]);
  return count;
}

/** The rows, ascending. */
export function listBits(bits: Bits, count = countBits(bits)): Int32Array {
  const rows = new Int32Array(count);
  for (let word = 0, found = 0; word < bits.length; word++)
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) rows[found++] = lowestIn(word, rest);
  return rows;
}

/** Takes out the rows that fail a test. */
export function filterBits(bits: Bits, test: (row: RowId) => boolean): void {
  for (let word = 0; word < bits.length; word++) {
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1)
      if (!test(lowestIn(word, rest))) bits[word] ^= rest & -rest;
  }
}

/** Takes out the rows that another set has. */
export function subtract(bits: Bits, other: Bits): void {
  for (let word = 0; word < bits.length; word++) bits[word] &= ~other[word];
}

/** The rows that all of some sets have, as a new set. Undefined if there is no set. */
export function intersectionOf([first, ...others]: readonly Bits[]): Bits | undefined {
  const bits: Bits | undefined = first?.slice();
  for (const other of others) intersect(bits, other);
  return bits;
}

/** Takes out the rows that another set lacks. */
export function intersect(bits: Bits, other: Bits): void {
  for (let word = 0; word < bits.length; word += 4) {
    bits[word] &= other[word];
    bits[word + 1] &= other[word + 1];
    bits[word + 2] &= other[word + 2];
    bits[word + 3] &= other[word + 3];
  }
}

/** Puts in the rows of another set that it lacks, and takes out those that it has. */
export function toggle(bits: Bits, other: Bits): void {
  for (let word = 0; word < bits.length; word += 4) {
    bits[word] ^= other[word];
    bits[word + 1] ^= other[word + 1];
    bits[word + 2] ^= other[word + 2];
    bits[word + 3] ^= other[word + 3];
  }
}

/** A longer copy. */
export function widened(cells: Int32Array, length: number): Int32Array {
  const wider = new Int32Array(length);
  wider.set(cells);
  return wider;
}
