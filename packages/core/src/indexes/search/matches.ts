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
  private listed: RowId[] | Int32Array | undefined = undefined;

  constructor(condition: Condition, { present, size }: Extent) {
    const equalities = condition.equalities?.();
    if (equalities && CHAIN_COST * equalities.rows <= size) {
      const rows: RowId[] = [];
      for (const [{ dictionary }, identity] of equalities.values)
        for (const entry of dictionary.entriesWith(identity)) dictionary.collect(entry, rows);
      const passing = rows.filter((row) => condition.test(row));
      // A row may have several of the values.
      this.listed = equalities.values.length > 1 ? [...new Set(passing)] : passing;
      this.count = this.listed.length;
    } else {
      this.bits = present.slice();
      condition.sift(this.bits);
      this.count = countBits(this.bits);
    }
  }

  /** In any order. Several views may read it, so none may change it. */
  get rows(): ArrayLike<RowId> & Iterable<RowId> {
    return (this.listed ??= listBits(this.bits!, this.count));
  }
}
