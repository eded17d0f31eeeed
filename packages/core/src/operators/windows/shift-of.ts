/** The rows that a window showed before an edit, by their positions in it. */
export interface Witnesses {
  readonly count: number;
  /** `touched` for a row that may have another place among the rest. */
  fateOf(at: number): 'gone' | 'touched' | 'kept';
  /** By how much the position of a row that is not gone has grown. */
  shiftAt(at: number): number;
  /** Whether the edit can have moved a run of rows this far without taking it away from its neighbours. */
  isPlausible(shift: number): boolean;
}

const VOTERS = 9;

/**
 * How far an edit moves the rows that show. The first from `from` on that has kept its place says so. An edit that
 * touches them all may still leave them in order, so then a few of them vote.
 */
export function shiftOf(witnesses: Witnesses, from: number): number {
  const { count } = witnesses;
  const voters: number[] = [];
  for (let n = 0; n < count; n++) {
    const at = (Math.max(0, from) + n) % count;
    const fate = witnesses.fateOf(at);
    if (fate === 'kept') return witnesses.shiftAt(at);
    if (fate === 'touched' && voters.length < VOTERS) voters.push(at);
  }
  if (!witnesses.isPlausible(1) && !witnesses.isPlausible(-1)) return 0;
  const votes = voters.map((at) => witnesses.shiftAt(at)).sort((a, b) => a - b);
  const shift = votes[votes.length >> 1];
  const hasMajority = 2 * votes.filter((vote) => vote === shift).length > votes.length;
  return hasMajority && witnesses.isPlausible(shift) ? shift : 0;
}
