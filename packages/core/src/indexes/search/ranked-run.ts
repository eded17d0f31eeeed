// Finds the rows of some ranks without sorting the rest. A sorted sample gives a pivot just outside each end of the run,
// and one pass keeps what lies between: first by abbreviated keys alone, and then by full comparison until few are left.
import type { RowId } from '../../structures/column.js';
import { type Bits, hasBit, lowestIn } from '../columns/bits.js';
import { type AbbreviatedKeys, LAST } from '../columns/abbreviated-keys.js';
import type { Matches } from './matches.js';
import type { Order } from './order.js';
import { toList } from '../../rows/kept/ranking.js';

/** Neighbours in an order, and how many rows rank before them. */
export interface Run {
  rows: RowId[];
  ahead: number;
}

/** Sampling this many rows would cost as much as it saves. */
const FEW = 128;

/** The matches from rank `first` up to `last`, and perhaps some more, sorted. */
export function rankedRun(
  matches: Pick<Matches, 'bits' | 'count' | 'rows'>,
  order: Order,
  first: number,
  last: number,
): Run {
  const { bits, count } = matches;
  const isWorthCutting = (size: number): boolean => size > 2 * (last - first) + FEW;
  let run =
    bits && isWorthCutting(count / 8)
      ? (first === 0 && cutByBlocks(bits, count, order.lead, last)) ||
        cutByKeys(bits, count, order.lead, first, last)
      : { rows: toList(matches.rows), ahead: 0 };
  // A bad `compare` may keep a pass from getting anywhere.
  for (let before = Infinity; isWorthCutting(run.rows.length) && run.rows.length < 0.9 * before;) {
    before = run.rows.length;
    run = cut(run, order.compare, first, last);
  }
  run.rows.sort(order.compare);
  return run;
}

export function rankOf(matches: Pick<Matches, 'rows'>, { compare }: Order, row: RowId): number {
  let rank = 0;
  for (const other of matches.rows) if (compare(other, row) < 0) rank++;
  return rank;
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
  return covers(run, 0, last) && run;
}

function cutByKeys(bits: Bits, count: number, lead: AbbreviatedKeys, first: number, last: number): Run {
  const sample: number[] = [];
  for (const row of spread(32 * bits.length, ((32 * bits.length) / count) * Math.sqrt(count)))
    if (hasBit(bits, row)) sample.push(lead.keys[row]);
  return between(Int32Array.from(sample).sort(), first / count, last / count, (low = -LAST, high = LAST) => {
    const run = gather(bits, lead, low, high);
    return covers(run, first, last) && run;
  });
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

function cut({ rows, ahead }: Run, compare: Order['compare'], first: number, last: number): Run {
  const sample = spread(rows.length, 2 * Math.sqrt(rows.length))
    .map((i) => rows[i])
    .sort(compare);
  return between(sample, (first - ahead) / rows.length, (last - ahead) / rows.length, (low, high) => {
    const run: Run = { rows: [], ahead };
    for (const row of rows) {
      if (high !== undefined && compare(row, high) > 0) continue;
      if (low !== undefined && compare(row, low) < 0) run.ahead++;
      else run.rows.push(row);
    }
    return covers(run, first, last) && run;
  });
}

const covers = ({ rows, ahead }: Run, first: number, last: number): boolean =>
  ahead <= first && ahead + rows.length >= last;

/** Tries pivots around two shares of a sorted sample, ever farther out. In the end there are none. */
function between(
  sample: ArrayLike<number>,
  from: number,
  to: number,
  attempt: (low?: number, high?: number) => Run | false,
): Run {
  for (let caution = 2; ; caution *= 2) {
    const pivotAt = (share: number, side: number): number | undefined =>
      sample[
        Math.round(
          share * sample.length + side * caution * Math.sqrt(share * (1 - share) * sample.length + 1),
        )
      ];
    const run = attempt(pivotAt(from, -1), pivotAt(to, 1));
    if (run) return run;
  }
}

/** About `count` of the positions below `length`, at uneven steps, so that no rhythm of the rows misleads. */
function spread(length: number, count: number): number[] {
  const positions: number[] = [];
  for (
    let at = 0, seed = 1;
    at < length;
    at += 1 + Math.floor(((seed = (seed * 75) % 65_537) / 65_537) * ((2 * length) / count))
  )
    positions.push(at);
  return positions;
}
