import type { ScrollRequest } from 'deltaset';
import type { ReaderPlace } from './reader-place.js';
import { REACH, type RowHeights } from './row-heights.js';

/** After so many windows in a row it stops asking. A window that doubles each time spans the reach in fewer. */
export const MOST_STEPS = 16;

export interface Window {
  readonly offset: number;
  readonly size: number;
}

/**
 * Which rows to ask for. Measured rows may turn out to need others beside them; then, until it has settled, the window
 * only grows. So no two windows can take turns, whatever the heights.
 */
export class WindowPlan {
  /** The one that is rendered. */
  window: Window = { offset: 0, size: 0 };
  /** How many windows have come since it was settled, or the reader moved. */
  private steps = 0;
  /** The latest request, as the other side has it by now. The next builds on it, since answers to older ones may still come. */
  private sent: ScrollRequest | undefined = undefined;
  /** Whether another window than that has come since, so that it may have to be said again. */
  private isInDoubt = false;

  constructor(
    private readonly heights: RowHeights,
    private readonly place: ReaderPlace,
  ) {}

  restart(): void {
    this.steps = 0;
  }

  /** Takes the window of a changeset, and says whether it is another than the one before. */
  see({ offset, size }: Window, shift: number): boolean {
    const { sent, window: before } = this;
    this.window = { offset, size };
    const isAsSent = sent?.size === size && (sent.anchor === 'end' || sent.offset + shift === offset);
    const isOther = offset !== before.offset || size !== before.size;
    if (isAsSent)
      this.sent = {
        offset,
        size,
        anchor: typeof sent.anchor === 'number' ? sent.anchor + shift : sent.anchor,
      };
    else if (isOther || shift !== 0) this.isInDoubt = true;
    if (size !== before.size || (offset !== before.offset && offset !== before.offset + shift)) this.steps++;
    return isOther;
  }

  /** Whether rows are lacking, and a request to send if it is news. */
  next(overscan: number, isMeasured: boolean): { isWaiting: boolean; request: ScrollRequest | undefined } {
    const { heights, place, window, sent } = this;
    if (this.steps >= MOST_STEPS) return { isWaiting: false, request: undefined };
    const { anchor } = place;
    const usualSize = Math.ceil(place.view.height / heights.usual) + 1 + 2 * overscan;
    const { offset, size } =
      heights.total === 0
        ? { offset: Math.max(0, place.pivot - overscan), size: usualSize }
        : isMeasured
          ? this.measured(overscan, usualSize)
          : { offset: Math.max(0, heights.indexAt(place.top) - overscan), size: usualSize };
    const request = { offset: anchor === 'end' ? Math.max(0, heights.total - size) : offset, size, anchor };
    const isWaiting = request.offset !== window.offset || size !== window.size;
    // A window that follows the end needs no word of each new row; but not every one does follow it.
    const isSameOffset = sent?.offset === request.offset || (anchor === 'end' && !isWaiting);
    const isSame = isSameOffset && sent?.size === size && sent.anchor === anchor;
    const isNews = !isSame || (isWaiting && this.isInDoubt);
    this.sent = request;
    this.isInDoubt = false;
    return { isWaiting, request: isNews ? request : undefined };
  }

  private measured(overscan: number, usualSize: number): Window {
    const { heights, place, steps, sent: window = this.window } = this;
    const { top, view } = place;
    const pivot = Math.min(place.pivot, heights.total);
    const [first, last] = [heights.firstAt(top), heights.indexAt(top + view.height)];
    // Only rows of next to no height meet these limits.
    const near = Math.max(first, Math.min(pivot, last));
    const [least, most] = [Math.max(0, near - REACH), Math.min(heights.total, near + REACH)];
    let [start, end] = [Math.max(least, first - overscan), Math.min(most, last + 1 + overscan)];
    const [from, to] = [window.offset, window.offset + window.size];
    if (from <= start && to >= end && (steps > 0 || window.size <= 2 * (end - start) + usualSize))
      return window;
    // The first answer may say that the reader is somewhere else altogether, as at the end.
    if (steps > 2 || (steps > 0 && from <= end && to >= start)) {
      const extra = steps > 1 ? window.size : 0;
      start = Math.max(least, start < from ? start - extra : from);
      end = Math.min(most, end > to ? end + extra : to);
    }
    // At the end there is room for rows to come.
    return { offset: start, size: Math.max(end - start, end === heights.total ? usualSize : 0) };
  }
}
