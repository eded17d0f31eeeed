/** Below the tallest element that browsers allow, of which Firefox's, about 17.9 million pixels, is the least. */
const MAX_HEIGHT = 15_000_000;

/**
 * Where rows of one height stand. When they are taller together than an element can be, the scrollbar spans
 * the tallest element, and each of its pixels stands for more than one pixel of rows.
 */
export class ScrollGeometry {
  /** The height of the element that gives the scrollbar its length. */
  readonly height: number;
  private readonly scale: number;

  constructor(
    readonly total: number,
    readonly rowHeight: number,
    readonly viewHeight: number,
  ) {
    this.height = Math.min(total * rowHeight, MAX_HEIGHT);
    this.scale = this.height > viewHeight ? (total * rowHeight - viewHeight) / (this.height - viewHeight) : 1;
  }

  /** The first row that shows, if only in part. */
  firstVisible(scrollTop: number): number {
    return Math.floor(this.rowsAbove(scrollTop) / this.rowHeight);
  }

  /** Where a row must stand in the scrolled element. */
  topOf(index: number, scrollTop: number): number {
    return Math.round(index * this.rowHeight - this.rowsAbove(scrollTop) + this.clamp(scrollTop));
  }

  /** The nearest scroll position at which a row shows whole. */
  reveal(index: number, scrollTop: number): number {
    const top = index * this.rowHeight;
    const bottom = top + this.rowHeight - this.viewHeight;
    if (top < this.rowsAbove(scrollTop)) return Math.floor(top / this.scale);
    return bottom > this.rowsAbove(scrollTop) ? Math.ceil(bottom / this.scale) : scrollTop;
  }

  private rowsAbove(scrollTop: number): number {
    return this.clamp(scrollTop) * this.scale;
  }

  private clamp(scrollTop: number): number {
    return Math.max(0, Math.min(scrollTop, this.height - this.viewHeight));
  }
}
