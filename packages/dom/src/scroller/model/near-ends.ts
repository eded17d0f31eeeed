import type { Sight } from './active-row.js';
import type { ScrollerOptions } from './options.js';
import type { Slot } from './surface.js';

/** Says when an end of the rows is near: once for each time that it comes near, and for each new total or result. */
export class NearEnds {
  /** For each end, the total at which it was last said to be near, while it still is. */
  private readonly toldAt = { start: -1, end: -1 };

  /** An edit has changed the rows of a window that stayed where it was. New ones there are a new result. */
  compare(before: readonly Slot<unknown>[], after: readonly Slot<unknown>[]): void {
    const { toldAt } = this;
    if (before === after || (toldAt.start < 0 && toldAt.end < 0)) return;
    const known = new Set(before.map(({ id }) => id));
    const isNew = after.map(({ id }) => !known.has(id));
    const areMostNew = 2 * isNew.filter(Boolean).length > isNew.length;
    if (areMostNew || isNew[0]) toldAt.start = -1;
    if (areMostNew || isNew.at(-1)) toldAt.end = -1;
  }

  tell<T>({ first, page, total }: Sight<T>, options: ScrollerOptions<T>): void {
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
