import type { VirtualChangeSet } from 'deltaset';

/**
 * Where a row is to stand in the viewport. `nearest` scrolls as little as it takes to show it whole.
 * @example
 * table.scrollToItem(flight, 'center');
 */
export type Alignment = 'start' | 'center' | 'end' | 'nearest';

/**
 * Where the reader is. It is plain data, so it can be saved.
 * @example
 * const place: ScrollPlace = JSON.parse(sessionStorage.inbox);
 */
export interface ScrollPlace {
  /** The position of a row at the top of the view. */
  readonly index: number;
  /** How many pixels of that row are above the view. By default 0. */
  readonly offset?: number;
  /** Whether a list with `stickToBottom` is held at its end. */
  readonly isAtEnd?: boolean;
}

/**
 * What `renderVirtualList` and React's `VirtualList` both take.
 * @example
 * const chat: ScrollerOptions<Message> = { rowHeight: 48, measure: true, stickToBottom: true };
 */
export interface ScrollerOptions<T> {
  /** The height of every row, in pixels; with `measure`, that of a usual one. */
  rowHeight: number;
  /** Lets each row be as tall as its content, and follows changes of that. */
  measure?: boolean;
  /** How many rows to keep above and below those that show. By default 4. */
  overscan?: number;
  /** The viewport's height until it is laid out, as on a server. By default that in its `style`, or ten rows. */
  initialHeight?: number;
  /** The position of the row to start at, or a saved place. It waits for that row, unless the reader scrolls first. */
  startAt?: number | ScrollPlace;
  /** Starts at the end and stays there as rows arrive, until the reader scrolls up, and again once they are back. */
  stickToBottom?: boolean;
  /** Keeps the reader's place at the very top too, where new rows would show. By default, as `stickToBottom`. */
  keepPlaceAtTop?: boolean;
  /** Hears when an end comes within `nearRows` of what shows, and again if it is still near with other rows or another total. */
  onNear?(end: 'start' | 'end'): void;
  /** By default 10. */
  nearRows?: number;
  /** For grouped rows or those of `treeRows`: keeps those that the top row stands under in sight. */
  stickyHeaders?: boolean;
  /** For such rows: makes the grid a treegrid, and hears when a key asks to open or close one. */
  onToggle?(row: T, open: boolean): void;
  /** Hears when another row becomes the active one. */
  onActive?(item: T): void;
  /** Hears of each new place of the reader, which `startAt` takes. */
  onPlace?(place: Required<ScrollPlace>): void;
}

export interface Settings<T> extends ScrollerOptions<T> {
  onRender?(changeSet: VirtualChangeSet<T>): void;
}

/** An index's grouped window tells which headers stand above it, and so can have sticky ones. */
export const needsAllRows = (call: string): TypeError =>
  new TypeError(
    `${call}: comparer and stickyHeaders need all rows, and a window that is cut elsewhere has only some; with an index, use orderBy and by`,
  );

export function checkSettings<T>(call: string, options: Settings<T>): void {
  const { rowHeight, initialHeight, overscan = 0, nearRows = 0, startAt = 0 } = options;
  for (const [name, value] of Object.entries({ rowHeight, initialHeight: initialHeight ?? 1 }))
    if (!Number.isFinite(value) || value <= 0)
      throw new RangeError(`${call}: ${name} must be a number above 0, got ${value}`);
  checkCount(`${call}: overscan`, overscan);
  checkCount(`${call}: nearRows`, nearRows);
  readPlace(`${call}: startAt`, startAt);
}

export function readPlace(what: string, place: number | ScrollPlace): ScrollPlace {
  if (typeof place === 'number') return (checkCount(what, place), { index: place });
  checkCount(`${what}.index`, place?.index);
  const { index, offset = 0, isAtEnd } = place;
  if (!Number.isFinite(offset)) throw new RangeError(`${what}.offset must be a number, got ${offset}`);
  return { index, offset, isAtEnd };
}

export function checkCount(what: string, value: number): void {
  if (!Number.isInteger(value) || value < 0)
    throw new RangeError(`${what} must be an integer of 0 or more, got ${value}`);
}
