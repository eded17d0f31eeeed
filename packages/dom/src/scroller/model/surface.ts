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
  /** The id of the one of `rows` that is outside the window, and is kept since it has focus. */
  readonly parked: number | undefined;
  /** Copies of the rows that the top of the view stands under. */
  readonly headers: readonly Slot<T>[];
}

/** The viewport, in pixels. While it is not laid out, `height` and `scrollTop` are both 0. */
export interface View {
  readonly height: number;
  readonly scrollTop: number;
  readonly scrollMax: number;
  readonly padTop: number;
  readonly padBottom: number;
  /** Its `scroll-padding`. */
  readonly insetTop: number;
  readonly insetBottom: number;
  readonly pixelRatio: number;
}

/** What assistive technology is told of the window's rows. */
export interface Labels {
  readonly offset: number;
  readonly total: number;
  /** The position of the active row among them, or -1. */
  readonly active: number;
  readonly isBusy: boolean;
  /** In a treegrid, for each of them. */
  readonly outline?: readonly {
    depth: number;
    isExpanded: boolean | undefined;
    position?: number;
    count?: number;
  }[];
}

/** All that the model knows of a page. */
export interface Surface {
  read(): View;
  /** Called before a frame is painted, and after. */
  willPaint(): void;
  didPaint(frame: Frame<unknown>): void;
  /** Those of the window's rows and of the headers, as painted; none where they cannot be told. */
  heights(): { rows: readonly number[]; headers: readonly number[] };
  /** Sets the height that the scrollbar spans. */
  setExtent(height: number): void;
  /** Scrolls, if given a position, and says where it is then. */
  scroll(top?: number): number;
  /** Sets where the first row of the window stands in what is scrolled, and where the headers stick. */
  arrange(rowsTop: number, headersTop: number): void;
  label(labels: Labels): void;
  /** The id of the row that has focus in it. */
  focusedRow(): number | undefined;
}
