import type { Batch } from './batch.js';
import type { Codes } from './level.js';

const MOST_PLACES = 32_768;

/**
 * For one pass over many rows on one level: from the slot of a parent and the code of a key to the slot of the group. It is
 * a direct-mapped cache, so that a pass looks each group up by its key about once. Codes change between passes.
 */
export class SlotCache {
  private readonly codes: Int32Array;
  private readonly codeCount: number;
  /** By place: the group's slot, or 0; and unless it is dense, the parent and code that it is for, as one number. */
  private readonly slots: Int32Array;
  private readonly tags: Float64Array | undefined;

  /** @param isDense Whether all rows have the root as their parent, and each code is to have a place of its own. */
  constructor({ codes, codeCount }: Codes, isDense: boolean, rowCount: number) {
    this.codes = codes;
    this.codeCount = codeCount;
    const places = isDense ? codeCount : 2 ** Math.ceil(Math.log2(Math.min(rowCount, MOST_PLACES)));
    this.slots = new Int32Array(places);
    this.tags = isDense ? undefined : new Float64Array(places);
  }

  /**
   * Moves the rows of a batch from their parents to their groups, and adds `sign` to each group's count. It starts at one
   * position, and returns that of the first row whose group it does not know.
   */
  resolve({ rows, slots }: Batch, start: number, end: number, counts: Int32Array, sign: number): number {
    const { codes, codeCount, slots: known, tags } = this;
    if (!tags) {
      let i = start;
      for (; i + 4 <= end; i += 4) {
        const a = known[codes[rows[i]]];
        const b = known[codes[rows[i + 1]]];
        const c = known[codes[rows[i + 2]]];
        const d = known[codes[rows[i + 3]]];
        if (a === 0 || b === 0 || c === 0 || d === 0) break;
        counts[(slots[i] = a)] += sign;
        counts[(slots[i + 1] = b)] += sign;
        counts[(slots[i + 2] = c)] += sign;
        counts[(slots[i + 3] = d)] += sign;
      }
      for (; i < end && known[codes[rows[i]]] !== 0; i++) counts[(slots[i] = known[codes[rows[i]]])] += sign;
      return i;
    }
    for (let i = start; i < end; i++) {
      const tag = slots[i] * codeCount + codes[rows[i]];
      const place = tag & (known.length - 1);
      if (tags[place] !== tag || known[place] === 0) return i;
      counts[(slots[i] = known[place])] += sign;
    }
    return end;
  }

  set(parent: number, row: number, slot: number): void {
    const { codes, slots, tags } = this;
    if (codes[row] === 0) return;
    const tag = parent * this.codeCount + codes[row];
    const place = tags ? tag & (slots.length - 1) : tag;
    slots[place] = slot;
    if (tags) tags[place] = tag;
  }
}
