import { type Alignment, type ScrollPlace, checkCount, readPlace } from './model/options.js';
import type { Scroller } from './model/scroller.js';

/**
 * How to scroll to a row.
 * @example
 * list.scrollToIndex(500, { align: 'center', behavior: 'smooth' });
 */
export interface ScrollToRowOptions {
  /** By default `nearest`. */
  readonly align?: Alignment;
  /** By default `instant`, which is also what a reader gets who has asked for reduced motion. */
  readonly behavior?: 'instant' | 'smooth';
}

/**
 * What a program can ask of a virtual list. A row that cannot show yet, as in a hidden drop-down or before the
 * first rows, is scrolled to when it can, unless the reader has scrolled by then.
 * @example
 * const backToTop = (list: ScrollControls<Mail>) => list.scrollToIndex(0);
 */
export interface ScrollControls<T> {
  /** The item of the active row, wherever that is. */
  readonly activeItem: T | undefined;
  /** Where the reader is, for `startAt` or `scrollToPlace`. */
  readonly place: Required<ScrollPlace>;
  /** Scrolls to a row, by default as little as it takes to show it; past the end, to the last one. */
  scrollToIndex(index: number, alignment?: Alignment | ScrollToRowOptions): void;
  /**
   * Scrolls to an item, or to the first row that passes a test, and says whether there is one. Among grouped or tree
   * rows, it takes the item of a row too. O(n).
   */
  scrollToItem(
    item: T | (T extends { item: infer Inner } ? Inner : never) | ((row: T) => boolean),
    alignment?: Alignment | ScrollToRowOptions,
  ): boolean;
  /** Goes back to a place. */
  scrollToPlace(place: ScrollPlace): void;
}

/**
 * Gives an object the controls of a scroller.
 *
 * Cost: O(1).
 * @example
 * const list = withControls(new Subscription(), scroller);
 */
export function withControls<T, O extends object>(target: O, scroller: Scroller<T>): O & ScrollControls<T> {
  const scrollTo = (index: number, { align, behavior }: Required<ScrollToRowOptions>): void =>
    behavior === 'smooth' ? scroller.glideToIndex(index, align) : scroller.scrollToIndex(index, align);
  const controls: ScrollControls<T> = {
    get activeItem() {
      return scroller.active.item;
    },
    get place() {
      return scroller.layout.place.saved;
    },
    scrollToIndex(index, alignment = 'nearest') {
      checkCount('scrollToIndex(index): index', index);
      scrollTo(index, readOptions('scrollToIndex(index, alignment)', alignment));
    },
    scrollToItem(item, alignment = 'nearest') {
      const options = readOptions('scrollToItem(item, alignment)', alignment);
      const isIt = (row: T): boolean => Object.is(row, item) || (isItemRow(row) && Object.is(row.item, item));
      const index =
        scroller.finder?.findIndex(typeof item === 'function' ? (item as typeof isIt) : isIt) ?? -1;
      if (index >= 0) scrollTo(index, options);
      return index >= 0;
    },
    scrollToPlace: (place) => scroller.scrollToPlace(readPlace('scrollToPlace(place): place', place)),
  };
  // The inspector follows `source` to find the pipeline.
  Object.defineProperty(controls, 'source', { get: () => scroller.subscription, configurable: true });
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(controls)) as O & ScrollControls<T>;
}

function readOptions(call: string, given: Alignment | ScrollToRowOptions): Required<ScrollToRowOptions> {
  if (typeof given !== 'object' || given === null)
    return { align: checkAlignment(call, given), behavior: 'instant' };
  const { align = 'nearest', behavior = 'instant', ...others } = given;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`${call}: there is no option ${unknown}; there are align and behavior`);
  if (behavior !== 'instant' && behavior !== 'smooth')
    throw new TypeError(`${call}: behavior must be instant or smooth, got ${String(behavior)}`);
  return { align: checkAlignment(call, align), behavior };
}

function checkAlignment(call: string, alignment: Alignment): Alignment {
  if (['start', 'center', 'end', 'nearest'].includes(alignment)) return alignment;
  throw new TypeError(
    `${call}: alignment must be one of start, center, end, nearest, got ${String(alignment)}`,
  );
}

function isItemRow(row: unknown): row is { item: unknown } {
  return (row as { type?: unknown } | undefined)?.type === 'item';
}
