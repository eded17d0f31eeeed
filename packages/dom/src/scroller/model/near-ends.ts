import type { VisibleRows } from './active-row.js';
import type { ScrollerOptions } from './options.js';
import type { Slot } from './surface.js';

/**
 * Calls `onNear` when the view comes near an end of the rows, and again if the total or the rows change while it is
 * still near.
 */
export class NearEnds {
  /** For each end, the total at which `onNear` was last called for it; -1 while that end is not near. */
  private readonly toldAt = { start: -1, end: -1 };

  /**
   * Call it when an edit has changed the rows of a window that has not moved. New rows there count as a new result, as
   * of a new search.
   */
  compare(before: readonly Slot<unknown>[], after: readonly Slot<unknown>[]): void {
    const { toldAt } = this;
    if (before === after || (toldAt.start < 0 && toldAt.end < 0)) return;
    const known = new Set(before.map(({ id }) => id));
    const isNew = after.map(({ id }) => !known.has(id));
    const areMostNew = 2 * isNew.filter(Boolean).length > isNew.length;
    if (areMostNew || isNew[0]) toldAt.start = -1;
    if (areMostNew || isNew.at(-1)) toldAt.end = -1;
  }

  tell<T>({ first, page, total }: VisibleRows<T>, options: ScrollerOptions<T>): void {
    for (const [end, rowsLeft] of [
      ['start', first],
      ['end', total - first - page],
    ] as const) {
      const told = this.toldAt[end];
      this.toldAt[end] = rowsLeft <= (options.nearRows ?? 10) ? total : -1;
      if (this.toldAt[end] >= 0 && told !== total) options.onNear?.(end);
    }
  }
}
