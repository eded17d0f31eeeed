import { Column, type RowId } from '../../structures/column.js';
import { fold } from '../queries/fold.js';
import { type Value, isArray } from '../queries/values.js';
import type { Accelerator } from './accelerator.js';
import { type Bits, widened } from './bits.js';

/**
 * Five words of bits for a text. The first has one for each letter from a to z, and six for all other characters. The
 * next two have one for each of the commonest pairs of letters, and the last two share theirs among all other pairs.
 */
export type Signature = Int32Array;

const WORDS = 5;
const LETTERS = 26;
const [FIRST_COMMON, FIRST_SHARED] = [32, 96];

/**
 * For text with too many distinct values for a dictionary: a signature of the letters and pairs of letters in each row.
 * A search reads the text of only those rows whose signature has all the bits of the searched text's.
 */
export class Signatures implements Accelerator {
  /** A column for each word, so that a search reads only those that it needs. */
  private planes: Int32Array[] = [];
  /** The folded form of a text that is not ASCII. The others need no copy. */
  readonly folded = new Column<string>();
  /** By pair of classes of character, its bit. */
  private readonly pairBits = Uint8Array.from({ length: 32 * 32 }, (_, pair) => sharedBit(pair));
  private readonly scratch: Signature = new Int32Array(WORDS);

  /** @param sample Some of the texts, which say what pairs are common. */
  constructor(sample: readonly string[]) {
    commonestOf(countPairs(sample)).forEach((pair, i) => (this.pairBits[pair] = FIRST_COMMON + i));
  }

  /** Whether the pairs that have a bit of their own are still common in a new sample, compared with its commonest. */
  suits(sample: readonly string[]): boolean {
    const counts = countPairs(sample);
    const total = (pairs: number[]): number => pairs.reduce((sum, pair) => sum + counts[pair], 0);
    const commonest = commonestOf(counts);
    return total(commonest.filter((pair) => this.pairBits[pair] < FIRST_SHARED)) >= 0.75 * total(commonest);
  }

  reset(capacity: number): void {
    this.planes = Array.from({ length: WORDS }, () => new Int32Array(capacity));
    this.folded.clear();
  }

  grow(capacity: number): void {
    this.planes = this.planes.map((plane) => widened(plane, capacity));
  }

  write(row: RowId, value: Value): void {
    const { scratch, planes } = this;
    let folded: string | undefined;
    for (let word = 0; word < WORDS; word++) scratch[word] = 0;
    if (isArray(value)) {
      for (const each of value) if (typeof each === 'string') this.sign(scratch, fold(each));
    } else if (typeof value === 'string' && !this.sign(scratch, value)) {
      this.sign(scratch.fill(0), (folded = fold(value)));
    }
    for (let word = 0; word < WORDS; word++) planes[word][row] = scratch[word];
    if (folded !== undefined || this.folded.count > 0) this.folded.set(row, folded);
  }

  erase(row: RowId): void {
    this.write(row, null);
  }

  signatureOf(folded: string): Signature {
    const signature = new Int32Array(WORDS);
    this.sign(signature, folded);
    return signature;
  }

  /** Whether a row's signature alone says that it has this text in it. */
  proves(folded: string): boolean {
    if (!/^[a-z]{1,2}$/.test(folded)) return false;
    return (
      folded.length === 1 ||
      this.pairBits[32 * classOf(folded.charCodeAt(0)) + classOf(folded.charCodeAt(1))] < FIRST_SHARED
    );
  }

  /** False if a row cannot have the text in it. */
  mayHold(row: RowId, wanted: Signature): boolean {
    const { planes } = this;
    for (let word = 0; word < WORDS; word++) if ((wanted[word] & ~planes[word][row]) !== 0) return false;
    return true;
  }

  /** Takes out the rows that cannot have the text in them. */
  filter(bits: Bits, wanted: Signature): void {
    for (let word = WORDS - 1; word >= 0; word--)
      if (wanted[word] !== 0) keepHaving(bits, this.planes[word], wanted[word]);
  }

  /** Adds the bits of a text, and says whether it is all ASCII. */
  private sign(signature: Signature, text: string): boolean {
    const { pairBits } = this;
    let letters = 0;
    let all = 0;
    for (let i = 0, before = -1, codeBefore = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      const kind = classOf(code);
      all |= code;
      letters |= 1 << kind;
      if (before >= 0) {
        const bit =
          (code | codeBefore) < 128 ? pairBits[32 * before + kind] : sharedBit(65_536 * codeBefore + code);
        signature[bit >> 5] |= 1 << bit;
      }
      before = kind;
      codeBefore = code;
    }
    signature[0] |= letters;
    return all < 128;
  }
}

function countPairs(sample: readonly string[]): Int32Array {
  const counts = new Int32Array(32 * 32);
  for (const text of sample.map((each) => fold(each.slice(0, 200))))
    for (let i = 1; i < text.length; i++)
      counts[32 * classOf(text.charCodeAt(i - 1)) + classOf(text.charCodeAt(i))]++;
  return counts;
}

/** The pairs of letters that are to have a bit of their own. */
function commonestOf(counts: Int32Array): number[] {
  return Array.from(counts.keys())
    .filter((pair) => pair >> 5 < LETTERS && (pair & 31) < LETTERS)
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, FIRST_SHARED - FIRST_COMMON);
}

const sharedBit = (pair: number): number => FIRST_SHARED + (Math.imul(pair, 0x9e3779b1) >>> 26);

/** A letter's place in the alphabet, in either case; or one of six numbers after those. */
function classOf(code: number): number {
  const letter = (code | 32) - 97;
  return letter >= 0 && letter < LETTERS ? letter : LETTERS + (code % 6);
}

function keepHaving(bits: Bits, plane: Int32Array, wanted: number): void {
  for (let word = 0; word < bits.length; word++) {
    if (bits[word] === 0) continue;
    let kept = 0;
    for (let bit = 0, row = word << 5; bit < 32; bit += 4, row += 4) {
      const four =
        +((plane[row] & wanted) === wanted) |
        (+((plane[row + 1] & wanted) === wanted) << 1) |
        (+((plane[row + 2] & wanted) === wanted) << 2) |
        (+((plane[row + 3] & wanted) === wanted) << 3);
      kept |= four << bit;
    }
    bits[word] &= kept;
  }
}
