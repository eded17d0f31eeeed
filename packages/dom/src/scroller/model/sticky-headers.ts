import { type RowFinder, isSameQuery } from 'deltaset';
import { type OutlineRow, depthOf, isExpanded } from './outline-row.js';
import type { ReaderPlace } from './reader-place.js';
import type { RowHeights } from './row-heights.js';
import { newSlot } from './slots.js';
import type { Slot } from './surface.js';

/** The headers of the groups that the top of the view is inside of. Copies of them are rendered at the top. */
export class StickyHeaders<T> {
  /** The headers to render. The array is replaced whenever any of them changes. */
  slots: readonly Slot<T>[] = [];
  private indexes: readonly number[] = [];
  /** By depth, the height of the header that was measured last. */
  private readonly measured: number[] = [];

  constructor(private readonly heights: RowHeights) {}

  /** The position of a header among all rows. */
  indexOf(id: number): number | undefined {
    return this.indexes[this.slots.findIndex((slot) => slot.id === id)];
  }

  /** The height of the headers over a row of this depth. */
  coverAt(depth: number): number {
    const known = this.measured.slice(0, depth);
    return known.reduce((sum, height) => sum + height, (depth - known.length) * this.heights.usual);
  }

  learn(heights: readonly number[]): void {
    this.measured.splice(0, heights.length, ...heights);
  }

  clear(): void {
    this.measured.length = 0;
    if (this.slots.length > 0) [this.slots, this.indexes] = [[], []];
  }

  /**
   * Chooses the headers. Each level shows the header of the row that lies just below the headers of the outer levels.
   */
  update(finder: RowFinder<T>, { top, view }: ReaderPlace, rows: readonly Slot<T>[], offset: number): void {
    const { heights, slots } = this;
    const headers: { item: T; index: number }[] = [];
    for (let y = top; y < top + view.height / 2; y = top + this.coverAt(headers.length)) {
      const index = heights.indexAt(y);
      const row = rows[index - offset];
      if (!row) break;
      const chain = finder
        .ancestorsOf(index - offset, depthOf)
        .concat(isExpanded(row.item) ? { item: row.item, index } : []);
      const header = chain[headers.length];
      if (!header || heights.topOf(header.index) >= y) break;
      if (headers.some((each, i) => each.index !== chain[i].index)) break;
      headers.push(header);
    }
    this.indexes = headers.map(({ index }) => index);
    if (headers.length === slots.length && headers.every(({ item }, i) => item === slots[i].item)) return;
    this.slots = headers.map(({ item }, i) => {
      if (!slots[i] || !isSameHeader(slots[i].item, item)) return newSlot(item);
      return slots[i].item === item ? slots[i] : { id: slots[i].id, item };
    });
  }
}

/** While its header is replaced, a group keeps its `path`, or from a server an equal one. A tree's node keeps its key. */
function isSameHeader(a: unknown, b: unknown): boolean {
  const [left, right] = [a, b] as OutlineRow[];
  return left.path ? isSameQuery(left.path, right.path) : (left.key ?? a) === (right.key ?? b);
}
