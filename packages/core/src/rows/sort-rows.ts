import type { RowId } from '../structures/column.js';
import { type Ranking, checkOrder } from './ranking.js';

/**
 * Some rows in the order of a ranking. O(k log k), and O(k) if they come in that order.
 *
 * Their items are gathered first: spread over a wide column, each look would wait for memory. Then their positions
 * are sorted by merging, which unlike `Array.prototype.sort` lets V8 inline the comparer.
 */
export function sortRows<T>({ rows, comparer }: Ranking<T>, some: readonly RowId[]): RowId[] {
  const items = rows.itemsOf(some) as never[];
  const isBefore = (a: number, b: number): boolean =>
    ((comparer && checkOrder(comparer(items[a], items[b]))) || rows.compare(some[a], some[b])) < 0;
  const { length } = some;
  const positions = some.map((_, i) => i);
  const left = positions.slice(0, length);
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start + width < length; start += 2 * width) {
      const end = Math.min(start + 2 * width, length);
      let right = start + width;
      if (!isBefore(positions[right], positions[right - 1])) continue;
      for (let i = 0; i < width; i++) left[i] = positions[start + i];
      for (let i = 0, to = start; i < width; to++)
        positions[to] = right < end && isBefore(positions[right], left[i]) ? positions[right++] : left[i++];
    }
  }
  return positions.map((i) => some[i]);
}
