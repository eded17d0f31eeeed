import type { IntColumn, RowId } from '../../structures/column.js';
import type { Ranking } from './ranking.js';

/**
 * The rows of the ranks from `first` up to `last`, and not many more, sorted. All that rank before them get a 1
 * in `ahead`.
 *
 * A sorted sample gives a pivot just outside each end of the run. So a run at the top costs little more than one
 * comparison a row, and one in the middle about two, whatever order the rows are in.
 */
export function rowsOfRanks<T>(ranking: Ranking<T>, first: number, last: number, ahead: IntColumn): RowId[] {
  const { members, size } = ranking.rows;
  // This many balance sorting the sample against sorting the surplus of the run.
  const sample = members
    .sample(Math.cbrt(4 * size * Math.min(last, size - first, size / 4)))
    .sort(ranking.compare);
  // A pivot may fall inside the run, by bad luck or under a bad comparer. In the end there are no pivots.
  for (let caution = 2; ; caution *= 2) {
    const pivotAt = (rank: number, side: number): RowId | undefined => {
      const expected = (rank / size) * sample.length;
      return sample[Math.round(expected + side * caution * Math.sqrt(expected * (1 - rank / size) + 1))];
    };
    const [low, high] = [pivotAt(first, -1), pivotAt(last, 1)];
    const run: RowId[] = [];
    ahead.clear();
    if (low !== undefined) ahead.reserve(members.width, first);
    members.visit((rows, count) => {
      if (high !== undefined) count = ranking.partition(rows, count, high);
      const lower = low === undefined ? 0 : ranking.partition(rows, count, low);
      for (let i = 0; i < lower; i++) ahead.put(rows[i], 1);
      for (let i = lower; i < count; i++) run.push(rows[i]);
    });
    if (ahead.count <= first && ahead.count + run.length >= last) return run.sort(ranking.compare);
  }
}
