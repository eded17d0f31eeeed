import type { RowId } from '../../structures/column.js';
import { type Ranking, checkOrder } from './ranking.js';

/**
 * The positions of some rows, in the order of a ranking. O(k log k), and O(k) if they come in that order.
 *
 * Their items are gathered first: spread over a wide column, each look would wait for memory. Then their positions
 * are sorted by merging, which unlike `Array.prototype.sort` lets V8 inline the comparer.
 */
export function orderOf<T>({ rows, comparer }: Ranking<T>, some: readonly RowId[]): number[] {
  const items = rows.itemsOf(some) as never[];
  const isBefore = (a: number, b: number): boolean =>
    ((comparer && checkOrder(comparer(items[a], items[b]))) || rows.compare(some[a], some[b])) < 0;
  const positions = some.map((_, i) => i);
  const left = positions.slice(0, some.length >>> 1);
  // Depth first, so that a short run's items stay in the cache until it is sorted.
  const sort = (start: number, end: number): void => {
    const width = (end - start) >>> 1;
    let right = start + width;
    if (width > 1) sort(start, right);
    if (end - right > 1) sort(right, end);
    if (!isBefore(positions[right], positions[right - 1])) return;
    for (let i = 0; i < width; i++) left[i] = positions[start + i];
    for (let i = 0, to = start; i < width; to++)
      positions[to] = right < end && isBefore(positions[right], left[i]) ? positions[right++] : left[i++];
  };
  if (some.length > 1) sort(0, some.length);
  return positions;
}
