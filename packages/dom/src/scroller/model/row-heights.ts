/** Heights are remembered for this many rows on each side of the window, and no window reaches further from the reader. */
export const REACH = 1000;
/** Sums of heights that differ by less than this count as equal. */
export const TINY = 1e-3;

/**
 * The position of each row, in pixels from the first. One run of rows has measured heights, and all other rows count as
 * `rowHeight`, so memory does not grow with the total. Outside the window those heights are only estimates, since edits
 * there are not seen.
 */
export class RowHeights {
  total = 0;
  private start = 0;
  private known: readonly number[] = [];
  /** The top of each measured row, relative to the first of them, and then the bottom of the last. */
  private tops = [0];

  constructor(public usual: number) {}

  get height(): number {
    return this.topOf(this.total);
  }

  topOf(index: number): number {
    const measured = Math.max(0, Math.min(index - this.start, this.known.length));
    return (index - measured) * this.usual + this.tops[measured];
  }

  /** The last row that starts at or above a height, or else the first row. */
  indexAt(y: number): number {
    let [low, high] = [0, this.total - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.topOf(middle) <= y + TINY) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The first row that reaches below a height, or that has zero height and stands exactly there. */
  firstAt(y: number): number {
    const above = this.indexAt(y - 3 * TINY);
    const isOver = this.topOf(above) < y - TINY && this.topOf(above + 1) <= y + TINY;
    return isOver && above + 1 < this.total ? above + 1 : above;
  }

  /** Records the measured heights of the rows from a position on. */
  learn(offset: number, heights: readonly number[]): void {
    const { start, known } = this;
    const [from, to] = [offset - start, offset - start + heights.length];
    if (heights.every((height, i) => known[from + i] === height)) return;
    const adjoins = from <= known.length && to >= 0;
    const before = adjoins ? known.slice(Math.max(0, from - REACH), Math.max(0, from)) : [];
    const after = adjoins ? known.slice(to, to + REACH) : [];
    this.remember(offset - before.length, [...before, ...heights, ...after]);
  }

  /** Call it when this many rows were inserted before the measured rows; negative if they were removed. */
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
