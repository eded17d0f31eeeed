import type { Alignment, ScrollPlace } from './options.js';
import { type RowHeights, TINY } from './row-heights.js';
import type { View } from './surface.js';

/** A scroll position may be this far off, as browsers round it. */
export const SLACK = 1.5;

/** What the place needs to know of the options and the rows. */
export interface PlaceRules {
  sticks(): boolean;
  keepsPlaceAtTop(): boolean;
  /** How many pixels at the top of the view are covered by the sticky headers above this row. */
  coverOf(index: number): number;
  isOpenHeader(index: number): boolean;
}

interface Goal {
  /** The row to scroll to. One past the last row stands for the very end. */
  index: number;
  /** Where the row is to stand, or how many of its pixels are to be above the view. */
  readonly alignment: Alignment | number;
  /** `early` while the goal was set before there were any rows, and its row has yet to arrive. */
  state: 'early' | 'open' | 'met';
}

/**
 * The reader's place: a row, and how far below the top of the view it stands. The scrollbar is set from this. A goal,
 * which is a request to scroll to a row, overrides the place until that row has been laid out or the reader scrolls.
 */
export class ReaderPlace {
  index = 0;
  view: Pick<View, 'height' | 'padTop' | 'padBottom' | 'insetTop' | 'insetBottom'>;
  private y = 0;
  private isAtEnd: boolean;
  private goal: Goal | undefined = undefined;

  constructor(
    private readonly heights: RowHeights,
    private readonly rules: PlaceRules,
    height: number,
  ) {
    this.view = { height, padTop: 0, padBottom: 0, insetTop: 0, insetBottom: 0 };
    this.isAtEnd = rules.sticks();
  }

  /** The top of the view, in pixels below the first row. Padding makes it negative at the start. */
  get top(): number {
    const held = this.heights.topOf(this.index) - this.y;
    const top = this.isStuck ? Infinity : this.goal ? this.topFor(this.goal, held) : held;
    return Math.max(-this.view.padTop, Math.min(top, this.lastTop));
  }

  /** Whether the last row is held at the bottom. */
  get isStuck(): boolean {
    return this.isAtEnd && this.rules.sticks();
  }

  /** The row from which the view's position is measured. It may lie past the end, while a goal waits for rows. */
  get pivot(): number {
    return this.isStuck ? this.heights.total : (this.goal?.index ?? this.index);
  }

  /** The anchor to request for the window. At the very top there is none, so that new rows come into view. */
  get anchor(): number | 'end' | undefined {
    const { top } = this;
    if (this.isStuck) return 'end';
    return top < SLACK && !this.rules.keepsPlaceAtTop() ? undefined : this.rowAt(top);
  }

  get saved(): Required<ScrollPlace> {
    const { goal, heights, top } = this;
    if (goal?.state === 'early')
      return { index: goal.index, offset: Number(goal.alignment) || 0, isAtEnd: false };
    const index = heights.indexAt(top);
    return { index, offset: Math.round(top - heights.topOf(index)) + 0, isAtEnd: this.isStuck };
  }

  private get lastTop(): number {
    return this.heights.height + this.view.padBottom - this.view.height;
  }

  resize(view: View): void {
    const isAtHead = this.heights.topOf(this.index) - this.y <= TINY - this.view.padTop;
    if (view.height !== this.view.height) this.release();
    if (isAtHead) this.y += view.padTop - this.view.padTop;
    this.view = { ...view, height: view.height || this.view.height };
  }

  /**
   * Scrolls by a distance, measured from a row that has been laid out, since the heights of the rows coming into view
   * may be unknown.
   */
  scrollBy(pixels: number): void {
    const { top } = this;
    if (this.goal || this.isAtEnd) this.scrollTo(top);
    this.y = this.heights.topOf(this.index) - top - pixels;
  }

  scrollTo(top: number): void {
    this.goal = undefined;
    this.isAtEnd = false;
    this.hold(top);
  }

  scrollToEnd(): void {
    this.isAtEnd = true;
    this.goal = this.isStuck ? undefined : { index: this.heights.total, alignment: 'nearest', state: 'open' };
  }

  aim(index: number, alignment: Alignment | number): void {
    const { total } = this.heights;
    this.scrollTo(this.top);
    this.goal =
      total === 0
        ? { index, alignment, state: 'early' }
        : { index: Math.min(index, total - 1), alignment, state: 'open' };
  }

  /** How many pixels the view must move down to show a row in this way. */
  distanceTo(index: number, alignment: Alignment): number {
    const { top, heights, view } = this;
    const wanted = this.topFor({ index: Math.min(index, heights.total - 1), alignment, state: 'open' }, top);
    return Math.max(-view.padTop, Math.min(wanted, this.lastTop)) - top;
  }

  /** Drops a goal that has been met. Until then, the goal keeps its row aligned while heights change. */
  release(): void {
    if (this.goal?.state === 'met') this.goal = undefined;
  }

  /** Measures the place from another row from now on. The view stays where it is. */
  countFrom(index: number): void {
    this.y += this.heights.topOf(index) - this.heights.topOf(this.index);
    this.index = index;
  }

  /** Call it when this many rows were inserted before the anchor; negative if they were removed. */
  shift(count: number): void {
    const { goal } = this;
    this.index = Math.max(0, this.index + count);
    if (goal && goal.state !== 'early') goal.index = Math.max(0, goal.index + count);
  }

  /** @param isWhole Whether all rows in view have arrived and are laid out, so that `top` is exact. */
  settle(isWhole: boolean): void {
    const { goal, heights, top } = this;
    if (goal?.state === 'early' && goal.index < heights.total) goal.state = 'open';
    if (goal?.state === 'early' || !isWhole) return;
    this.hold(top);
    const showsEnd = goal?.state === 'open' && top + this.view.height >= heights.height - TINY;
    this.isAtEnd = this.isStuck || showsEnd || top >= this.lastTop - TINY;
    if (goal) goal.state = 'met';
    if (this.isStuck || goal?.alignment === 'nearest') this.goal = undefined;
  }

  private topFor({ index, alignment }: Goal, held: number): number {
    const { heights, view } = this;
    if (index >= heights.total) return Infinity;
    if (typeof alignment === 'number') return heights.topOf(index) + alignment;
    const cover = Math.min(this.rules.coverOf(index), view.height / 2);
    const start = heights.topOf(index) - Math.max(view.insetTop, cover);
    const end = heights.topOf(index + 1) + view.insetBottom - view.height;
    return { start, end, center: (start + end) / 2, nearest: Math.min(Math.max(held, end), start) }[
      alignment
    ];
  }

  private hold(top: number): void {
    this.index = this.rowAt(top);
    this.y = this.heights.topOf(this.index) - top;
  }

  /**
   * The row to measure the place from. In a chat, older rows arrive under their day's header, so with `keepPlaceAtTop`
   * a header is never chosen.
   */
  private rowAt(top: number): number {
    const { heights, rules } = this;
    let index = heights.indexAt(top);
    if (!rules.keepsPlaceAtTop()) return top < SLACK ? 0 : index;
    const last = heights.indexAt(top + this.view.height);
    while (index < last && rules.isOpenHeader(index)) index++;
    return index;
  }
}
