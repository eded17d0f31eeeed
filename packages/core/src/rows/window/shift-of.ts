import type { RowId } from '../../structures/column.js';
import type { ScrollableRows } from './ranked-rows.js';

const MOST_VOTERS = 9;

/**
 * How far an edit moves the rows that showed before it. The first row from the anchor on that has kept its place says so.
 * An edit that touches all of them may still leave them in order, so then a few of them vote.
 * @param anchorAt The anchor's position among those rows.
 * @param shiftAt By how much the rank of the row at such a position has grown.
 */
export function shiftOf(
  rows: Pick<ScrollableRows<unknown>, 'fateOf' | 'isPlausibleShift'>,
  showing: readonly RowId[],
  anchorAt: number,
  shiftAt: (at: number, hasMoved: boolean) => number,
): number {
  const voters: number[] = [];
  for (let n = 0; n < showing.length; n++) {
    const at = (Math.max(0, anchorAt) + n) % showing.length;
    const fate = rows.fateOf(showing[at]);
    if (fate === 'kept') return shiftAt(at, false);
    if (fate === 'moved' && voters.length < MOST_VOTERS) voters.push(at);
  }
  if (!rows.isPlausibleShift(1) && !rows.isPlausibleShift(-1)) return 0;
  const votes = voters.map((at) => shiftAt(at, true)).sort((a, b) => a - b);
  const shift = votes[votes.length >> 1];
  const hasMajority = 2 * votes.filter((vote) => vote === shift).length > votes.length;
  return hasMajority && rows.isPlausibleShift(shift) ? shift : 0;
}
