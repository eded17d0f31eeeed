import type { ChangeSet, ItemOf, WithItem } from './change-set.js';

/**
 * One of the rows that a window is cut from, wherever it goes. It stays the same row when its item is replaced.
 * @example
 * const active: Bookmark<Flight> | undefined = changeSet.finder.mark(5);
 */
export interface Bookmark<T> {
  /** The item it holds now, or held last. */
  readonly item: T;
  /** False for good once the row has left the input, or the bookmark was released. */
  readonly isPresent: boolean;
  /** Its position among the rows that show, or -1. O(size of the window). */
  readonly shownAt: number;
  /** Its position among all rows, or -1. O(log n) near the window, and O(n) far from it. */
  readonly index: number;
  /** Stops following the row. */
  release(): void;
}

/**
 * Finds any of the rows that a window is cut from, as they are after its latest changeset. It serves while the subscription lasts.
 * @example
 * const index = changeSet.finder.findIndex((flight) => flight.id === 17);
 */
export interface RowFinder<T> {
  /** Follows the row at a position among those that show. The stream emits whenever that row changes or leaves. */
  mark(shownAt: number): Bookmark<T> | undefined;
  /** The position among all rows of the first item that passes a test, or -1. O(n). */
  findIndex(test: (item: T) => boolean): number;
  /**
   * The rows that a showing row stands under, outermost first: the nearest before it of each lesser depth.
   * The stream emits when one of them changes. O(depth) after `groupedRows` or `treeRows`; otherwise it walks back through a list.
   */
  ancestorsOf(shownAt: number, depthOf: (item: T) => number): { item: T; index: number }[];
  /** Follows the rows that `ancestorsOf` gives, but walks back through no more than 1,000. */
  markAncestors?(shownAt: number, depthOf: (item: T) => number): Bookmark<T>[];
  /**
   * After `groupedRows` or `treeRows`: a showing row's position, from 0, among those directly under the same row,
   * and how many they are. The stream emits when that changes. O(log n).
   */
  placeOf?(shownAt: number): { position: number; count: number } | undefined;
  /** @internal Of an index: a text that names a showing row in every view of that index, and on every server. */
  idAt?(shownAt: number): string | undefined;
  /** @internal True after an operator such as `transform`: the finder's items are then not those of the changeset. */
  readonly isOfOtherItems?: boolean;
  /** @internal True if it cannot tell which rows stand above the window. */
  readonly knowsOnlyWindow?: boolean;
}

/**
 * The key under which a window says whether it is outdated. It is a symbol, so that JSON leaves it out.
 * @example
 * const isOutdated$ = changeSet.window[IS_OUTDATED];
 * @internal
 */
export const IS_OUTDATED: unique symbol = /* @__PURE__ */ Symbol.for('deltaset.isOutdated');

/**
 * The key under which a remote window holds the function that gives its rows' keys, if there is one.
 * @example
 * const key = changeSet.window[KEY_OF](item);
 * @internal
 */
export const KEY_OF: unique symbol = /* @__PURE__ */ Symbol.for('deltaset.keyOf');

/** Where a window's rows stand among all rows. */
export interface WindowPosition {
  readonly offset: number;
  readonly size: number;
  readonly total: number;
  /** Of a remote index's grouped window: the headers that its first row stands under, outermost first. */
  readonly ancestors?: readonly { readonly item: unknown; readonly index: number }[];
  /** Of a remote view: a stream of whether its rows answer an earlier request than the latest. */
  readonly [IS_OUTDATED]?: unknown;
  readonly [KEY_OF]?: (item: unknown) => unknown;
}

/** What the changesets of a window carry besides their changes. Only a scrolling window has `shift` and `finder`. */
export interface WindowFields<T = unknown> {
  readonly window: WindowPosition;
  readonly shift?: number;
  readonly finder?: RowFinder<T>;
}

/**
 * What an operator gives that keeps its input's rows one for one: `WithItem`, and the `window`, `shift` and `finder` of
 * its input, if that has them. The finder goes on finding the items that the window was cut from.
 * @example
 * type Labels = OneForOne<ScrollChangeSet<Flight>, string>; // a list of strings, with a RowFinder<Flight>
 */
export type OneForOne<S, R = ItemOf<S>> = WithItem<S, R> &
  (S extends { window: unknown } ? Pick<S, keyof S & ('window' | 'shift' | 'finder')> : unknown);

export function windowFieldsOf(changeSet: ChangeSet | Partial<WindowFields>): WindowFields | undefined {
  const { window, shift, finder } = changeSet as Partial<WindowFields>;
  return window && (finder ? { window, shift, finder } : { window });
}

/** Whether there is a window, and it is not as before. */
export function isNewWindow(before: object | undefined, after: object | undefined): boolean {
  if (!after || after === before) return false;
  for (const field in after) if (before?.[field as never] !== after[field as never]) return true;
  return false;
}

/**
 * Whether a changeset's window fields must be passed on, even if none of its changes is. A scrolling window emits without
 * changes when a row that its finder follows has changed.
 */
export function hasWindowNews(before: WindowPosition | undefined, changeSet: ChangeSet): boolean {
  const { window, shift, finder } = changeSet as Partial<WindowFields>;
  return (
    isNewWindow(before, window) || (finder !== undefined && (shift !== 0 || changeSet.changes.length === 0))
  );
}
