/** Below the tallest element that browsers allow. Firefox's is the least, and Chromium counts device pixels. */
const MAX_HEIGHT = 15_000_000;
/** This much at each end is never scaled, so that the ends of the scrollbar and of the rows are met together. */
const EDGE = 20_000;

/** When rows are taller together than an element can be, each pixel of the scrollbar stands for several of theirs. */
export class ScrollScale {
  /** The height of the element that gives the scrollbar its length. */
  readonly height: number;
  private readonly span: number;
  private readonly surplus: number;

  constructor(rowsHeight: number, viewHeight: number, pixelRatio: number) {
    this.height = Math.min(rowsHeight, Math.floor(MAX_HEIGHT / Math.max(1, pixelRatio)));
    this.span = this.height - viewHeight - 2 * EDGE;
    this.surplus = rowsHeight - this.height;
  }

  toRows(position: number): number {
    return this.surplus === 0 ? position : position + this.surplus * share(position - EDGE, this.span);
  }

  toScrollbar(y: number): number {
    return this.surplus === 0 ? y : y - this.surplus * share(y - EDGE, this.span + this.surplus);
  }
}

const share = (part: number, whole: number): number => Math.max(0, Math.min(part / whole, 1));
