import { countBelow, prefixLength } from '../structures/sequences.js';
import { NOWHERE, type Placement, place } from './placements.js';

/** The positions from `start` up to, but without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * What an edit of a list does to a window on it, while the window goes from `before` to `after`.
 * `itemAt` reads the list after the edit. O(log n) for each placement and each item that enters or leaves.
 */
export function slicePlacements<T>(
  placements: readonly Placement<T>[],
  before: Span,
  after: Span,
  itemAt: (index: number) => T,
): Placement<T>[] {
  const sliced = placements.map((p) => ({ ...p, from: within(before, p.from), to: within(after, p.to) }));
  const froms = ascending(placements.map(({ from }) => from));
  const tos = ascending(placements.map(({ to }) => to));

  // The items without a placement keep their order, so each window shows one run of them.
  const shown = ranksIn(before, froms);
  const showing = ranksIn(after, tos);
  forEachOutside(shown, showing, (rank) => {
    sliced.push(place(indexOfRank(rank, froms) - before.start, NOWHERE, itemAt(indexOfRank(rank, tos))));
  });
  forEachOutside(showing, shown, (rank) => {
    const index = indexOfRank(rank, tos);
    sliced.push(place(NOWHERE, index - after.start, itemAt(index)));
  });
  return sliced;
}

function within({ start, end }: Span, index: number): number {
  return index >= start && index < end ? index - start : NOWHERE;
}

function ascending(indexes: number[]): number[] {
  return indexes.filter((index) => index >= 0).sort((a, b) => a - b);
}

function ranksIn({ start, end }: Span, placed: number[]): Span {
  return { start: start - countBelow(placed, start), end: end - countBelow(placed, end) };
}

function indexOfRank(rank: number, placed: number[]): number {
  return rank + prefixLength(placed.length, (i) => placed[i] - i <= rank);
}

function forEachOutside(span: Span, other: Span, visit: (rank: number) => void): void {
  for (let rank = span.start; rank < Math.min(span.end, other.start); rank++) visit(rank);
  for (let rank = Math.max(span.start, other.end); rank < span.end; rank++) visit(rank);
}
