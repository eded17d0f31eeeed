import type { RowFinder, ScrollChangeSet, ScrollRequest } from 'deltaset';
import type { VisibleRows } from './active-row.js';
import { Ancestors } from './ancestors.js';
import type { Glide } from './glide.js';
import type { Alignment, ScrollPlace, ScrollerOptions } from './options.js';
import { depthOf, isExpanded } from './outline-row.js';
import { ReaderPlace } from './reader-place.js';
import { RowHeights } from './row-heights.js';
import { Scrollbar } from './scrollbar.js';
import type { Slots } from './slots.js';
import { StickyHeaders } from './sticky-headers.js';
import type { Slot, Surface } from './surface.js';
import { WindowPlan } from './window-plan.js';

/** Which rows show and where: from the viewport, the heights that are known, and the reader's place. */
export class Layout<T> {
  readonly place: ReaderPlace;
  readonly scrollbar: Scrollbar;
  readonly sticky: StickyHeaders<T>;
  /** The smooth scroll that is under way. It ends when the reader scrolls, or anything else moves the view. */
  glide: Glide | undefined = undefined;
  private readonly heights: RowHeights;
  private readonly plan: WindowPlan;
  /** The ancestors of the reader's row. The next field is how far below the top of the view each of them stood. */
  private readonly ancestors = new Ancestors<T>();
  private ancestorTops: readonly number[] = [];

  constructor(
    private options: ScrollerOptions<T>,
    private readonly slots: Slots<T>,
    initialHeight: number,
  ) {
    const rules = {
      sticks: () => this.options.stickToBottom === true,
      keepsPlaceAtTop: () => (this.options.keepPlaceAtTop ?? this.options.stickToBottom) === true,
      coverOf: (index: number) => this.coverOf(this.itemAt(index)),
      isOpenHeader: (index: number) => isExpanded(this.itemAt(index)) === true,
    };
    this.heights = new RowHeights(options.rowHeight);
    this.place = new ReaderPlace(this.heights, rules, initialHeight);
    this.scrollbar = new Scrollbar(this.place);
    this.plan = new WindowPlan(this.heights, this.place);
    this.sticky = new StickyHeaders(this.heights);
  }

  get total(): number {
    return this.heights.total;
  }

  /** The position of the window's first row. */
  get offset(): number {
    return this.plan.window.offset;
  }

  configure(options: ScrollerOptions<T>): void {
    if (!options.measure) this.heights.forget();
    if (!options.stickyHeaders || options.measure !== this.options.measure) this.sticky.clear();
    this.heights.usual = options.rowHeight;
    this.options = options;
  }

  read(surface: Surface): void {
    if (!this.scrollbar.read(surface.read())) return;
    this.glide = undefined;
    this.plan.restart();
  }

  /** Takes one frame of a smooth scroll. */
  advance(glide: Glide, nowMs: number): void {
    this.scrollbar.gesture = 'none';
    this.plan.restart();
    if (!glide.advance(this.place, nowMs)) this.aim(glide.index, glide.alignment);
  }

  aim(index: number, alignment: Alignment | number): void {
    this.glide = undefined;
    this.scrollbar.gesture = 'none';
    this.plan.restart();
    this.place.aim(index, alignment);
  }

  restore({ index, offset, isAtEnd }: ScrollPlace): void {
    this.aim(index, offset ?? 'start');
    if (isAtEnd && this.options.stickToBottom) this.place.scrollToEnd();
  }

  /** How many pixels at the top of the view are covered by the sticky headers above a row. */
  coverOf(row: T | undefined): number {
    return this.options.stickyHeaders ? this.sticky.coverAt(depthOf(row)) : 0;
  }

  /**
   * Follows a changeset that has been applied to the slots, and returns whether the window has moved or been resized.
   * @param before The slots before that changeset.
   */
  follow({ window, shift, changes }: ScrollChangeSet<T>, before: readonly Slot<T>[]): boolean {
    const { place, heights, offset } = this;
    const { folded, marks } = this.ancestors;
    if (changes.length > 0 || shift !== 0) place.release();
    if (changes.length > 0 && typeof place.anchor === 'number') {
      // If the reader's row has gone or moved, the next one that has kept its place stands in.
      const stays = ({ id }: Slot<T>, at: number): boolean =>
        offset + at >= place.index && this.slots.inWindow[offset + at + shift - window.offset]?.id === id;
      const at = place.index >= offset ? before.findIndex(stays) : -1;
      if (at >= 0) place.countFrom(offset + at);
    }
    place.shift(shift);
    if (this.glide) this.glide.index = Math.max(0, this.glide.index + shift);
    heights.shift(shift);
    heights.total = window.total;
    if (folded && !place.isStuck) {
      const y = Math.max(this.ancestorTops[marks.indexOf(folded)], this.coverOf(folded.item));
      this.aim(folded.index, -y);
    }
    if (folded) this.ancestors.release();
    return this.plan.see(window, shift);
  }

  /** Measures the painted rows. A viewport that is not laid out, as when it is hidden, changes nothing. */
  measure(surface: Surface): void {
    if (!this.options.measure || this.scrollbar.isHidden) return;
    const { rows, headers } = surface.heights();
    this.heights.learn(this.offset, rows);
    this.sticky.learn(headers);
  }

  ask(): { isWaiting: boolean; request: ScrollRequest | undefined } {
    return this.plan.next(this.options.overscan ?? 4, this.options.measure === true);
  }

  /**
   * Positions the rendered rows.
   * @param isWaiting Whether further rows have been requested and have not arrived.
   */
  settle(surface: Surface, finder: RowFinder<T>, isWaiting: boolean): void {
    const { place, heights, scrollbar, offset, ancestors } = this;
    if (!isWaiting) this.plan.restart();
    if (!scrollbar.isHidden) place.settle(!isWaiting);
    const { top, view, index } = place;
    surface.arrange(scrollbar.follow(surface, heights.height) + heights.topOf(offset) - top, -view.padTop);
    ancestors.follow(finder, index - offset, this.itemAt(index));
    this.ancestorTops = ancestors.marks.map(({ shownAt }) =>
      shownAt < 0 ? 0 : heights.topOf(offset + shownAt) - top,
    );
  }

  visibleRows(finder: RowFinder<T>): VisibleRows<T> {
    const { heights, total, offset } = this;
    const { top, view } = this.place;
    const first = heights.indexAt(top);
    const past = top + view.height >= heights.height - 1 ? total : heights.indexAt(top + view.height);
    return { finder, total, offset, first, page: Math.max(1, past - first) };
  }

  private itemAt(index: number): T | undefined {
    return this.slots.inWindow[index - this.offset]?.item;
  }
}
