import type { ScrollRequest } from 'deltaset';
import type { ReaderPlace } from './reader-place.js';
import { REACH, type RowHeights } from './row-heights.js';

/**
 * After this many requests in a row, the plan stops asking. A window that doubles each time spans REACH in fewer steps.
 */
export const MOST_STEPS = 16;

export interface Window {
  readonly offset: number;
  readonly size: number;
}

/**
 * Decides which rows to request. Once rows are measured, the view may turn out to need further rows. Until that has
 * settled, the window only grows, so two windows can never alternate for ever, whatever the heights.
 */
export class WindowPlan {
  /** The window that is rendered. */
  window: Window = { offset: 0, size: 0 };
  /** How many windows have arrived since the layout last settled, or the reader last scrolled. */
  private steps = 0;
  /**
   * The latest request, moved along with its anchor as the source has moved it. The next request builds on this one,
   * since answers to older requests may still arrive.
   */
  private sent: ScrollRequest | undefined = undefined;
  /** Whether a window other than the requested one has arrived since, so that the request may have to be repeated. */
  private isInDoubt = false;

  constructor(
    private readonly heights: RowHeights,
    private readonly place: ReaderPlace,
  ) {}

  restart(): void {
    this.steps = 0;
  }

  /** Notes the window of a changeset, and returns whether it differs from the previous one. */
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

  /** Returns whether rows that should be visible are missing, and a request to send, if it differs from the last. */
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
    // A window anchored at the end moves by itself, and needs no request for each new row. But not every source
    // supports that anchor.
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
    // These limits are reached only by rows of almost no height.
    const near = Math.max(first, Math.min(pivot, last));
    const [least, most] = [Math.max(0, near - REACH), Math.min(heights.total, near + REACH)];
    let [start, end] = [Math.max(least, first - overscan), Math.min(most, last + 1 + overscan)];
    const [from, to] = [window.offset, window.offset + window.size];
    if (from <= start && to >= end && (steps > 0 || window.size <= 2 * (end - start) + usualSize))
      return window;
    // The first answer may show that the reader is somewhere else altogether, such as at the end. So the window is not
    // yet bound to grow.
    if (steps > 2 || (steps > 0 && from <= end && to >= start)) {
      const extra = steps > 1 ? window.size : 0;
      start = Math.max(least, start < from ? start - extra : from);
      end = Math.min(most, end > to ? end + extra : to);
    }
    // At the end of the list, the window leaves room for rows that are yet to come.
    return { offset: start, size: Math.max(end - start, end === heights.total ? usualSize : 0) };
  }
}
