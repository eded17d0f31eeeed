import type { Batch } from './batch.js';
import { NO_CODE } from './level.js';

const [LEAST_SIZE, MOST_SIZE] = [256, 32_768];

/**
 * For one pass over many rows: from the slot of a parent and the code of a key to the slot of the group. It is a
 * direct-mapped cache, so that a pass looks each group up by its key about once. Codes change between passes.
 */
export class SlotCache {
  /** Three numbers for each place: the parent's slot plus one, the code, and the group's slot. */
  private readonly cells: Int32Array;
  private readonly mask: number;

  constructor(expectedGroups: number) {
    const size = 2 ** Math.ceil(Math.log2(Math.min(Math.max(expectedGroups, LEAST_SIZE), MOST_SIZE)));
    this.cells = new Int32Array(3 * size);
    this.mask = size - 1;
  }

  /** Moves the rows of a batch from their parents to their groups, from one position up to the first that it does not know. */
  resolve({ slots, codes }: Batch, start: number, end: number): number {
    const { cells, mask } = this;
    for (let i = start; i < end; i++) {
      const at = placeOf(slots[i], codes[i], mask);
      if (cells[at] !== slots[i] + 1 || cells[at + 1] !== codes[i]) return i;
      slots[i] = cells[at + 2];
    }
    return end;
  }

  set(parent: number, code: number, slot: number): void {
    if (code === NO_CODE) return;
    const at = placeOf(parent, code, this.mask);
    this.cells[at] = parent + 1;
    this.cells[at + 1] = code;
    this.cells[at + 2] = slot;
  }
}

/** The codes under one parent take neighbouring places, and an odd factor spreads the parents. */
const placeOf = (parent: number, code: number, mask: number): number =>
  3 * ((code + Math.imul(parent, 40_503)) & mask);
