import { type ReaderPlace, SLACK } from './reader-place.js';
import { ScrollScale } from './scroll-scale.js';
import type { Surface, View } from './surface.js';

/**
 * Translates between the viewport's scroll position and the reader's place. A short scroll moves the place by the same
 * number of pixels, whatever the scale. A long scroll goes to where the scrollbar points.
 */
export class Scrollbar {
  /**
   * Setting `scrollTop` during a scroll or a drag would interrupt the gesture, so until it ends the scrollbar may lag
   * behind the place.
   */
  gesture: 'none' | 'scrolling' | 'dragging' = 'none';
  /** Whether the wheel last turned upwards. Firefox scrolls for that a frame later, unless `scrollTop` is set first. */
  isRising = false;
  isHidden = true;
  /** The last known scroll position. It is not read for each changeset, because reading it forces a layout. */
  private scrollTop = 0;
  private pixelRatio = 1;
  private scale = new ScrollScale(0, 0, 1);

  constructor(private readonly place: ReaderPlace) {}

  /** Catches up with the viewport, and says whether the reader has scrolled. */
  read(view: View): boolean {
    const { place, isHidden: wasHidden, scrollTop: before } = this;
    const { scrollTop, scrollMax, height } = view;
    this.isHidden = height === 0 && scrollTop === 0;
    if (this.isHidden) return false;
    const moved = scrollTop - before;
    const isAtEnd = height > 0 && scrollTop >= scrollMax - SLACK;
    // These two changes come from the browser and not the reader: it resets the position of a hidden element, and
    // clamps a position that is out of range.
    const isReset = wasHidden && scrollTop === 0;
    const isCut =
      moved < 0 && isAtEnd && (wasHidden || height !== place.view.height || before > scrollMax + 1);
    const isReaders = moved !== 0 && !isReset && !isCut;
    this.scrollTop = scrollTop;
    this.pixelRatio = view.pixelRatio;
    if (isReaders) {
      if (moved > 0 && isAtEnd) place.scrollToEnd();
      else if (scrollTop > 0 && Math.abs(moved) <= 2 * place.view.height) place.scrollBy(moved);
      else place.scrollTo(this.scale.toRows(scrollTop - view.padTop));
    }
    place.resize(view);
    return isReaders;
  }

  /** Scrolls the viewport to the reader's place, and returns where the top of the view lies in the scrolled content. */
  follow(surface: Surface, rowsHeight: number): number {
    const { top, view, isStuck } = this.place;
    const scale = new ScrollScale(rowsHeight, view.height, this.pixelRatio);
    const isResized = scale.height !== this.scale.height;
    this.scale = scale;
    surface.setExtent(scale.height);
    const wanted = scale.toScrollbar(top) + view.padTop;
    const room = Math.min(
      wanted,
      this.scrollTop,
      scale.height - view.height - Math.max(wanted, this.scrollTop),
    );
    const mayLag = this.gesture === 'dragging' || (this.gesture === 'scrolling' && room > 3 * view.height);
    const isLeaving =
      this.gesture === 'scrolling' && this.isRising && Math.min(wanted, this.scrollTop) > 3 * view.height;
    const isOff = Math.abs(wanted - this.scrollTop) >= 1 && !isLeaving && (isStuck || !mayLag);
    if (isOff || isResized) {
      const reached = surface.scroll(isOff ? wanted : undefined);
      if (reached !== 0 || !this.isHidden) this.scrollTop = reached;
    }
    return this.scrollTop - view.padTop;
  }
}
