// Finds the rows of some ranks without sorting the rest. A sorted sample gives a pivot just outside each end of the run,
// and one pass keeps what lies between. So a run at the top costs little more than one comparison a row, and one in the
// middle about two, whatever order the rows are in.
import type { IntColumn, RowId, VisitRows } from '../../structures/column.js';
import type { Run } from './ranked-rows.js';

/** Some rows, in no order. */
export interface Candidates {
  readonly size: number;
  /** About this many of them, evenly spread. */
  sample(count: number): RowId[];
  visit(visit: VisitRows): void;
}

export interface RowOrder {
  readonly compare: (a: RowId, b: RowId) => number;
  /** Moves those of some rows that rank before the pivot to the front, and counts them. */
  partition(rows: Int32Array, count: number, pivot: RowId): number;
}

/**
 * The rows of the ranks from `first` up to `last`, and not many more.
 * @param aheadFlags Gets a 1 for each row that ranks before them.
 */
export function rowsOfRanks(
  candidates: Candidates,
  order: RowOrder,
  first: number,
  last: number,
  aheadFlags?: IntColumn,
): Run {
  const { size } = candidates;
  // This many balance sorting the sample against sorting the surplus of the run.
  const sample = candidates
    .sample(Math.cbrt(4 * size * Math.min(last, size - first, size / 4)))
    .sort(order.compare);
  const run = betweenPivots(sample, size, first, last, (low, high) => {
    const between: Run = { rows: [], ahead: 0 };
    aheadFlags?.clear();
    if (low !== undefined) aheadFlags?.reserve(size, first);
    candidates.visit((rows, count) => {
      if (high !== undefined) count = order.partition(rows, count, high);
      const lower = low === undefined ? 0 : order.partition(rows, count, low);
      between.ahead += lower;
      for (let i = 0; aheadFlags && i < lower; i++) aheadFlags.put(rows[i], 1);
      for (let i = lower; i < count; i++) between.rows.push(rows[i]);
    });
    return between;
  });
  run.rows.sort(order.compare);
  return run;
}

/**
 * Gathers what lies between two pivots from a sorted sample of `size` rows, until that covers some ranks. A pivot may fall
 * inside the run, by bad luck or under a bad comparer, so each attempt takes them from farther out. In the end there are none.
 */
export function betweenPivots(
  sample: ArrayLike<number>,
  size: number,
  first: number,
  last: number,
  gather: (low?: number, high?: number) => Run,
): Run {
  for (let caution = 2; ; caution *= 2) {
    const pivotAt = (rank: number, side: number): number | undefined => {
      const expected = (rank / size) * sample.length;
      return sample[Math.round(expected + side * caution * Math.sqrt(expected * (1 - rank / size) + 1))];
    };
    const run = gather(pivotAt(first, -1), pivotAt(last, 1));
    if (run.ahead <= first && run.ahead + run.rows.length >= last) return run;
  }
}

/** How many of the candidates rank before a row. */
export function countBefore(candidates: Pick<Candidates, 'visit'>, order: RowOrder, row: RowId): number {
  let rank = 0;
  candidates.visit((rows, count) => (rank += order.partition(rows, count, row)));
  return rank;
}

/** The first of the candidates that passes a test, or undefined. */
export function firstOf(
  candidates: Pick<Candidates, 'visit'>,
  order: RowOrder,
  test: (row: RowId) => boolean,
): RowId | undefined {
  let first: RowId | undefined;
  candidates.visit((rows, count) => {
    for (let i = 0; i < count; i++)
      if (test(rows[i]) && (first === undefined || order.compare(rows[i], first) < 0)) first = rows[i];
  });
  return first;
}
