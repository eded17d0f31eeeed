import { Column, type RowId } from '../../structures/column.js';
import { fold } from '../queries/fold.js';
import { type Value, isArray } from '../queries/values.js';
import type { Aid } from './aid.js';
import { type Bits, widened } from './bits.js';

/** Four words. The first has a bit for each letter from a to z, and shares the rest; the others hash pairs of letters. */
export type Signature = Int32Array;

const [A, Z] = [97, 122];

/** For text with too many distinct values for a dictionary: which letters and pairs of letters each row has. */
export class Signatures implements Aid {
  private words!: Int32Array;
  /** The folded form of a text that is not ASCII. The others need no copy. */
  readonly folded = new Column<string>();

  reset(capacity: number): void {
    this.words = new Int32Array(4 * capacity);
    this.folded.clear();
  }

  grow(capacity: number): void {
    this.words = widened(this.words, 4 * capacity);
  }

  write(row: RowId, value: Value): void {
    this.erase(row);
    if (isArray(value)) {
      for (const each of value) if (typeof each === 'string') sign(this.words, 4 * row, fold(each));
    } else if (typeof value === 'string' && !sign(this.words, 4 * row, value)) {
      this.erase(row);
      sign(this.words, 4 * row, fold(value));
      this.folded.set(row, fold(value));
    }
  }

  erase(row: RowId): void {
    const { words } = this;
    words[4 * row] = words[4 * row + 1] = words[4 * row + 2] = words[4 * row + 3] = 0;
    if (this.folded.count > 0) this.folded.set(row, undefined);
  }

  /** False if a row cannot have the text in it. */
  mayHold(row: RowId, wanted: Signature): boolean {
    const { words } = this;
    const at = 4 * row;
    return (
      ((wanted[0] & ~words[at]) |
        (wanted[1] & ~words[at + 1]) |
        (wanted[2] & ~words[at + 2]) |
        (wanted[3] & ~words[at + 3])) ===
      0
    );
  }

  /** Takes out the rows that cannot have the text in them. */
  sift(bits: Bits, [a, b, c, d]: Signature): void {
    const { words } = this;
    for (let word = 0; word < bits.length; word++) {
      if (bits[word] === 0) continue;
      let kept = 0;
      for (let bit = 0, at = word << 7; bit < 32; bit++, at += 4)
        kept |=
          +(((a & ~words[at]) | (b & ~words[at + 1]) | (c & ~words[at + 2]) | (d & ~words[at + 3])) === 0) <<
          bit;
      bits[word] &= kept;
    }
  }
}

export function signatureOf(folded: string): Signature {
  const signature = new Int32Array(4);
  sign(signature, 0, folded);
  return signature;
}

/** Whether a signature alone says that a row has this text in it. */
export const isProvedBySignature = (folded: string): boolean => /^[a-z]$/.test(folded);

export const lowered = (code: number): number => (code >= 65 && code <= 90 ? code + 32 : code);

/** Adds the bits of a text, and says whether it is all ASCII. */
function sign(words: Int32Array, at: number, text: string): boolean {
  let [letters, all] = [0, 0];
  for (let i = 0, before = 0; i < text.length; i++) {
    const code = lowered(text.charCodeAt(i));
    all |= code;
    letters |= 1 << (code >= A && code <= Z ? code - A : 26 + (code % 6));
    const pair = ((Math.imul(before * 131 + code, 0x9e3779b1) >>> 16) * 96) >>> 16;
    if (i > 0) words[at + 1 + (pair >> 5)] |= 1 << pair;
    before = code;
  }
  words[at] |= letters;
  return all < 128;
}
