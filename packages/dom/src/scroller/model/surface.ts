/** A rendered row. Its `id` stays with its item; a replace or a refresh makes a new slot with the same one. */
export interface Slot<T> {
  readonly id: number;
  readonly item: T;
}

/**
 * What is to be rendered. A painter makes one element for each slot, in order, and then calls `painted`.
 * @example
 * scroller.frames.subscribe((frame: Frame<Mail>) => (paint(frame.rows), scroller.painted(frame)));
 */
export interface Frame<T> {
  readonly status: 'loading' | 'empty' | 'rows';
  readonly rows: readonly Slot<T>[];
  /**
   * The id of the parked row, if any: the one of `rows` that has left the window, but stays rendered because it has
   * focus.
   */
  readonly parked: number | undefined;
  /** Copies of the headers of the groups that the top of the view is inside of. */
  readonly headers: readonly Slot<T>[];
}

/** The viewport, in pixels. While it is not laid out, `height` and `scrollTop` are both 0. */
export interface View {
  readonly height: number;
  readonly scrollTop: number;
  readonly scrollMax: number;
  readonly padTop: number;
  readonly padBottom: number;
  /** The viewport's `scroll-padding`. */
  readonly insetTop: number;
  readonly insetBottom: number;
  readonly pixelRatio: number;
}

/** What assistive technology is told of the window's rows. */
export interface Labels {
  readonly offset: number;
  readonly total: number;
  /** The position of the active row among the window's rows, or -1. */
  readonly active: number;
  readonly isBusy: boolean;
  /** In a treegrid, the place of each of the window's rows in the outline. */
  readonly outline?: readonly {
    depth: number;
    isExpanded: boolean | undefined;
    position?: number;
    count?: number;
  }[];
}

/** The page, as the model reads and writes it. */
export interface Surface {
  read(): View;
  /** Called before a frame is painted, and after. */
  willPaint(): void;
  didPaint(frame: Frame<unknown>): void;
  /**
   * The painted heights of the window's rows and of the sticky headers. A list is empty if its heights cannot be
   * measured.
   */
  heights(): { rows: readonly number[]; headers: readonly number[] };
  /** Sets the height that the scrollbar spans. */
  setExtent(height: number): void;
  /** Scrolls to a position, if one is given, and returns the scroll position. */
  scroll(top?: number): number;
  /** Positions the window's first row within the scrolled content, and sets where the headers stick. */
  arrange(rowsTop: number, headersTop: number): void;
  label(labels: Labels): void;
  /** The id of the row that has focus in it. */
  focusedRow(): number | undefined;
  /** Calls back before the next frame, and says so. False if nothing is to be animated, as for a reader who has asked for that. */
  animate?(onFrame: (nowMs: number) => void): boolean;
}
