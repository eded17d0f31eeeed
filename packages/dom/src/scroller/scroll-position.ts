import { type ScrollGeometry, ScrollScale } from './scroll-geometry.js';
import type { Alignment } from './options.js';

/** A scroll position may be this far off, as browsers round it. */
const SLACK = 1.5;

/**
 * The reader's place: a row, and how far below the top of the view it stands. That is the truth, and the scrollbar
 * follows it. A short scroll moves it by as many pixels, whatever the scale; a long one goes where the scrollbar says.
 */
export class ScrollPosition {
  index = 0;
  /** Whether the last row is held at the bottom. */
  isStuck: boolean;
  viewHeight = 0;
  /** While a hand is at it, setting `scrollTop` would break off the gesture, so the scrollbar may lag. */
  gesture: 'none' | 'scrolling' | 'dragging' = 'none';
  padTop = 0;
  private padBottom = 0;
  private y = 0;
  /** How the row is to be aligned, for as long as its height may still become known; what covers the top, and what
   * follows the row. */
  private goal: { alignment: Alignment; inset: number; past: number } | undefined = undefined;
  /** Read when it changes and not for each changeset, as reading it makes the browser lay out the page. */
  private scrollTop = 0;
  private scale = new ScrollScale(0, 0, 1);

  constructor(
    private readonly viewport: HTMLElement,
    private readonly spacer: HTMLElement,
    private readonly geometry: ScrollGeometry,
    private readonly sticks: boolean,
  ) {
    this.isStuck = sticks;
    this.measure();
    this.y = this.padTop;
  }

  /** The top of the view, in pixels below the first row. Padding makes it negative at the start. */
  get top(): number {
    const { geometry, viewHeight, index, goal } = this;
    const last = geometry.height + this.padBottom - viewHeight;
    let top = geometry.topOf(index) - this.y;
    if (goal) {
      const [start, end] = [
        geometry.topOf(index) - goal.inset,
        geometry.topOf(index + 1) + goal.past - viewHeight,
      ];
      top = goal.alignment === 'start' ? start : goal.alignment === 'end' ? end : (start + end) / 2;
    }
    return Math.max(-this.padTop, this.isStuck ? last : Math.min(top, last));
  }

  get isAtStart(): boolean {
    return this.top < SLACK;
  }

  /** Catches up with the viewport's size and scroll position. */
  measure(): void {
    const { viewport, geometry } = this;
    const style = viewport.ownerDocument.defaultView?.getComputedStyle(viewport);
    const { clientHeight, scrollTop, scrollHeight } = viewport;
    [this.padTop, this.padBottom] = [style?.paddingTop, style?.paddingBottom].map(
      (text) => Number.parseFloat(text ?? '') || 0,
    );
    // A viewport that is not laid out, as in a test without a browser, still gets its first rows.
    this.viewHeight =
      clientHeight || this.viewHeight || Number.parseFloat(viewport.style.height) || 10 * geometry.rowHeight;
    const moved = scrollTop - this.scrollTop;
    if (moved === 0 || (clientHeight === 0 && scrollTop === 0)) return;
    const isAtEnd = clientHeight > 0 && scrollTop >= scrollHeight - clientHeight - SLACK;
    const isShort = Math.abs(moved) <= 2 * this.viewHeight && scrollTop > 0;
    const top = isShort ? this.top + moved : this.scale.toRows(scrollTop - this.padTop);
    this.scrollTop = scrollTop;
    this.isStuck = this.sticks && isAtEnd;
    if (isAtEnd && scrollTop > 0) this.aim(geometry.total - 1, 'end', 0, this.padBottom);
    else this.place(top, isShort);
  }

  /** @param inset How much of the view's top is covered. */
  reveal(index: number, alignment: Alignment, inset: number): void {
    const { geometry, top } = this;
    if (alignment === 'nearest') {
      const isAbove = geometry.topOf(index) - inset < top;
      if (!isAbove && geometry.topOf(index + 1) <= top + this.viewHeight) return;
      alignment = isAbove ? 'start' : 'end';
    }
    this.isStuck = this.sticks && index === geometry.total - 1;
    this.gesture = 'none';
    this.aim(index, alignment, inset, 0);
  }

  /** The rows around the place are rendered: it is the first visible row from now on, and the scrollbar follows. */
  settle(): void {
    const { geometry, viewport, top, viewHeight } = this;
    this.place(top, false);
    const scale = new ScrollScale(
      geometry.height,
      viewHeight,
      viewport.ownerDocument.defaultView?.devicePixelRatio ?? 1,
    );
    const isResized = scale.height !== this.scale.height;
    this.scale = scale;
    if (isResized) this.spacer.style.height = `${scale.height}px`;
    const wanted = scale.toScrollbar(top) + this.padTop;
    const room = Math.min(
      wanted,
      this.scrollTop,
      scale.height - viewHeight - Math.max(wanted, this.scrollTop),
    );
    const mayLag = this.gesture === 'dragging' || (this.gesture === 'scrolling' && room > 3 * viewHeight);
    const isOff = Math.abs(wanted - this.scrollTop) >= 1 && (this.isStuck || !mayLag);
    if (isOff && viewport.scrollTo) viewport.scrollTo({ top: wanted, behavior: 'instant' });
    else if (isOff) viewport.scrollTop = wanted;
    if (isOff || isResized) this.scrollTop = viewport.scrollTop;
  }

  /** Where a row must stand in the scrolled element. */
  offsetOf(index: number): number {
    return this.geometry.topOf(index) - this.top + this.scrollTop - this.padTop;
  }

  private aim(index: number, alignment: Alignment, inset: number, past: number): void {
    this.index = Math.max(0, index);
    this.goal = { alignment, inset, past };
  }

  /** @param keepsRow Whether to go on counting from the same row: the heights above it may not be known yet. */
  private place(top: number, keepsRow: boolean): void {
    if (!keepsRow) this.index = this.geometry.indexAt(top);
    this.y = this.geometry.topOf(this.index) - top;
    this.goal = undefined;
  }
}
