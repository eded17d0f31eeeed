/** Heights are remembered for this many rows on each side of the window, and no window reaches further from the reader. */
export const REACH = 1000;
/** Sums of heights that differ by less are the same. */
export const TINY = 1e-3;

/**
 * Where rows stand, in pixels from the first. One run of rows has heights of its own, and all others count as usual
 * ones, so nothing here grows with the total. Outside the window that run is only an estimate, as edits pass it by.
 */
export class RowHeights {
  total = 0;
  private start = 0;
  private known: readonly number[] = [];
  /** The top of each known row below the first one's, and then the bottom of the last. */
  private tops = [0];

  constructor(public usual: number) {}

  get height(): number {
    return this.topOf(this.total);
  }

  topOf(index: number): number {
    const measured = Math.max(0, Math.min(index - this.start, this.known.length));
    return (index - measured) * this.usual + this.tops[measured];
  }

  /** The last row that starts at a height or above it; or else the first. */
  indexAt(y: number): number {
    let [low, high] = [0, this.total - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.topOf(middle) <= y + TINY) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The first row that reaches below a height, or has no height of its own and stands just there. */
  firstAt(y: number): number {
    const above = this.indexAt(y - 3 * TINY);
    const isOver = this.topOf(above) < y - TINY && this.topOf(above + 1) <= y + TINY;
    return isOver && above + 1 < this.total ? above + 1 : above;
  }

  /** Takes the heights of the rows from a position on. */
  learn(offset: number, heights: readonly number[]): void {
    const { start, known } = this;
    const [from, to] = [offset - start, offset - start + heights.length];
    if (heights.every((height, i) => known[from + i] === height)) return;
    const adjoins = from <= known.length && to >= 0;
    const before = adjoins ? known.slice(Math.max(0, from - REACH), Math.max(0, from)) : [];
    const after = adjoins ? known.slice(to, to + REACH) : [];
    this.remember(offset - before.length, [...before, ...heights, ...after]);
  }

  /** So many rows have come before the known ones. */
  shift(count: number): void {
    this.start += count;
    if (this.start < 0) this.remember(0, this.known.slice(-this.start));
  }

  forget(): void {
    this.remember(0, []);
  }

  private remember(start: number, known: readonly number[]): void {
    let top = 0;
    this.start = start;
    this.known = known;
    this.tops = [0, ...known.map((height) => (top += height))];
  }
}
