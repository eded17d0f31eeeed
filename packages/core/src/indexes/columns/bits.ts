import type { RowId } from '../../structures/column.js';

/** A set of rows, 32 to a word. Every column has room for whole words. */
export type Bits = Int32Array;

export const hasBit = (bits: Bits, row: RowId): boolean => (bits[row >> 5] & (1 << row)) !== 0;

/** The row of a word's lowest bit. */
export const lowestIn = (word: number, rest: number): RowId => (word << 5) + 31 - Math.clz32(rest & -rest);

export function countBits(bits: Bits): number {
  let count = 0;
  for (let word = 0; word < bits.length; word++) {
    let n = bits[word];
    n -= (n >>> 1) & 0x55555555;
    n = (n & 0x33333333) + ((n >>> 2) & 0x33333333);
    count += Math.imul((n + (n >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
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

/** The rows of one set that another lacks, as a new set. */
export function differenceOf(bits: Bits, other: Bits): Bits {
  const difference = bits.slice();
  subtract(difference, other);
  return difference;
}

/** The rows that all of some sets have, as a new set. Undefined if there is no set. */
export function intersectionOf([first, ...others]: readonly Bits[]): Bits | undefined {
  const bits: Bits | undefined = first?.slice();
  for (const other of others) for (let word = 0; word < other.length; word++) bits[word] &= other[word];
  return bits;
}

/** A longer copy. */
export function widened(cells: Int32Array, length: number): Int32Array {
  const wider = new Int32Array(length);
  wider.set(cells);
  return wider;
}
