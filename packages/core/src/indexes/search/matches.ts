import type { RowId } from '../../structures/column.js';
import { type Bits, countBits, listBits } from '../columns/bits.js';
import type { Extent } from '../columns/field.js';
import type { Condition } from './condition.js';

/** Following a value's chain costs a row about this many times what a pass over a column does. */
const CHAIN_COST = 40;

/** The rows that pass a condition now: a few as a list, and many as bits. */
export class Matches {
  readonly count: number;
  readonly bits: Bits | undefined = undefined;
  private listed: Int32Array | undefined = undefined;

  constructor(condition: Condition, { present, size }: Extent) {
    const equalities = condition.equalities?.();
    if (equalities && CHAIN_COST * equalities.rows <= size) {
      const rows: RowId[] = [];
      for (const [{ dictionary }, identity] of equalities.values)
        for (const entry of dictionary.entriesWith(identity)) dictionary.collect(entry, rows);
      // A row may have several of the values.
      const sorted = Int32Array.from(rows).sort();
      this.listed = sorted.filter((row, i) => row !== sorted[i + 1] && condition.test(row));
      this.count = this.listed.length;
    } else {
      this.bits = present.slice();
      condition.sift(this.bits);
      this.count = countBits(this.bits);
    }
  }

  /** Ascending. Several views may read it, so none may change it. */
  get rows(): Int32Array {
    return (this.listed ??= listBits(this.bits!, this.count));
  }
}
