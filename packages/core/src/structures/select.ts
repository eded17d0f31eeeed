import type { RowId } from './column.js';
import type { CompareRows } from './heap.js';

/** Says of each row whether it ranks before the pivot, by moving those that do to the front. */
export type Partition = (rows: Int32Array, start: number, end: number, pivot: RowId) => number;

/**
 * Rearranges rows so that a run of them holds the ranks from `first` up to `last`, and not many more, with
 * all lesser rows before it. It returns that run, unsorted.
 *
 * A sorted sample gives pivots just outside the wanted ranks, so a run at the top costs little more than one
 * comparison a row, and one in the middle about two, whatever order the rows are in.
 */
export function select(
  rows: Int32Array,
  first: number,
  last: number,
  compare: CompareRows,
  partition: Partition,
): [start: number, end: number] {
  let [start, end] = [0, rows.length];
  // A pivot may fall among the wanted ranks: by bad luck now and then, and under a bad comparer every time.
  for (let misses = 0; end - start > 1.5 * (last - first) + 16 && misses < 4;) {
    const length = end - start;
    const sample = sampleOf(rows, start, end).sort(compare);
    const pivotAt = (rank: number, side: number): RowId | undefined => {
      const expected = ((rank - start) / length) * sample.length;
      const deviation = Math.sqrt(expected * (1 - expected / sample.length));
      return sample[Math.round(expected + side * (2 * deviation + 1))];
    };
    const [low, high] = [pivotAt(first, -1), pivotAt(last, 1)];
    // The cut that leaves less goes first.
    for (const pivot of first - start > end - last ? [low, high] : [high, low]) {
      if (pivot === undefined) continue;
      const cut = partition(rows, start, end, pivot);
      if (cut <= first) start = cut;
      else if (cut >= last) end = cut;
    }
    if (end - start > 0.9 * length) misses++;
  }
  return [start, end];
}

let seed = 1;

/** One row from each of some equal stretches. */
function sampleOf(rows: Int32Array, start: number, end: number): RowId[] {
  const count = Math.ceil(1.5 * Math.sqrt(end - start));
  const stretch = (end - start) / count;
  return Array.from({ length: count }, (_, i) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return rows[start + Math.floor((i + seed / 2_147_483_647) * stretch)];
  });
}
