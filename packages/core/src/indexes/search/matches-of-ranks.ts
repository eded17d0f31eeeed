// Finds the matches of some ranks. Abbreviated keys narrow them down first, in a pass that compares no values.
import { toList } from '../../rows/kept/ranking.js';
import type { Run } from '../../rows/window/ranked-rows.js';
import { type Candidates, betweenPivots, rowsOfRanks } from '../../rows/window/rows-of-ranks.js';
import type { RowId, VisitRows } from '../../structures/column.js';
import { spread } from '../../structures/sequences.js';
import { type AbbreviatedKeys, LAST } from '../columns/abbreviated-keys.js';
import { type Bits, type RowSet, hasBit, lowestIn } from '../columns/bits.js';
import type { Order } from './order.js';

/** Sampling this many rows would cost as much as it saves. */
const FEW = 128;

export class ListedRows implements Candidates {
  constructor(private readonly rows: ArrayLike<RowId>) {}

  get size(): number {
    return this.rows.length;
  }

  sample(count: number): RowId[] {
    return spread(this.size, this.size / count).map((i) => this.rows[i]);
  }

  visit(visit: VisitRows): void {
    visit(new Int32Array(this.rows), this.size);
  }
}

/** Exactly the matches from rank `first` up to `last`. */
export function matchesOfRanks(matches: RowSet, order: Order, first: number, last: number): Run {
  const { bits, count } = matches;
  const isWorthCutting = (size: number): boolean => size > 2 * (last - first) + FEW;
  const near =
    bits && isWorthCutting(count / 8)
      ? (first === 0 && cutByBlocks(bits, count, order.lead, last)) ||
        cutByKeys(bits, count, order.lead, first, last)
      : { rows: matches.rows, ahead: 0 };
  const run = isWorthCutting(near.rows.length)
    ? rowsOfRanks(new ListedRows(near.rows), order, first - near.ahead, last - near.ahead)
    : { rows: toList(near.rows).sort(order.compare), ahead: 0 };
  const skipped = near.ahead + run.ahead;
  return { rows: run.rows.slice(first - skipped, last - skipped), ahead: first };
}

/**
 * For a run at the top. The blocks' minimums are a sample of the best keys: about one row is at or below each, and it matches as
 * often as any. That fails where matching goes with rank.
 */
function cutByBlocks(bits: Bits, count: number, lead: AbbreviatedKeys, last: number): Run | false {
  const { blockMinimums } = lead;
  const share = (32 * last) / count;
  if (share > 0.25) return false;
  const step = Math.ceil(blockMinimums.length / 512);
  const sample = new Int32Array(Math.floor(blockMinimums.length / step));
  for (let i = 0; i < sample.length; i++) sample[i] = blockMinimums[i * step];
  const expected = share * sample.length;
  const high = sample.sort()[Math.ceil(expected + 3 * Math.sqrt(expected + 1))] ?? LAST;
  const run = gather(bits, lead, -LAST, high);
  return run.rows.length >= last && run;
}

function cutByKeys(bits: Bits, count: number, lead: AbbreviatedKeys, first: number, last: number): Run {
  const sampled = spread(32 * bits.length, Math.sqrt(count)).filter((row) => hasBit(bits, row));
  const sample = Int32Array.from(sampled, (row) => lead.keys[row]).sort();
  return betweenPivots(sample, count, first, last, (low = -LAST, high = LAST) =>
    gather(bits, lead, low, high),
  );
}

function gather(bits: Bits, { keys, blockMinimums }: AbbreviatedKeys, low: number, high: number): Run {
  const rows: RowId[] = [];
  let ahead = 0;
  for (let word = 0; word < bits.length; word++) {
    if (blockMinimums[word] > high) continue;
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) {
      const row = lowestIn(word, rest);
      const key = keys[row];
      ahead += +(key < low);
      if (+(key >= low) & +(key <= high)) rows.push(row);
    }
    if (bits[word] === -1 && low === -LAST) blockMinimums[word] = leastOf(keys, word << 5);
  }
  return { rows, ahead };
}

function leastOf(keys: Int32Array, start: number): number {
  let least = LAST;
  for (let row = start; row < start + 32; row++) least = Math.min(least, keys[row]);
  return least;
}
