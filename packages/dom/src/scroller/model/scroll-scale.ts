/** Firefox allows an element of 17.8 million pixels, but `position: sticky` holds only in the first half of that. */
const MAX_HEIGHT = 8_500_000;
/** Chromium and WebKit allow 33.5 million, which Chromium counts in device pixels. Far out, they round positions coarsely. */
const MAX_DEVICE_HEIGHT = 15_000_000;
/** This many pixels at each end are never scaled, so that the scrollbar and the rows reach their ends together. */
const EDGE = 20_000;

/**
 * If the rows together are taller than an element can be, each pixel of scrolling stands for several pixels of rows.
 */
export class ScrollScale {
  /** The height of the element that gives the scrollbar its length. */
  readonly height: number;
  private readonly span: number;
  private readonly surplus: number;

  constructor(rowsHeight: number, viewHeight: number, pixelRatio: number) {
    this.height = Math.min(rowsHeight, MAX_HEIGHT, Math.floor(MAX_DEVICE_HEIGHT / pixelRatio));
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
