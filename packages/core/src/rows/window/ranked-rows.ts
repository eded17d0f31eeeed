import type { RowId } from '../../structures/column.js';

/** Neighbours in an order, sorted, and how many rows rank before them. */
export interface Run {
  rows: RowId[];
  ahead: number;
}

/** Rows in an order, as a window reads them. An operator's input, an index's matches and its groups each provide this. */
export interface RankedRows {
  readonly size: number;
  /** Negative if `a` ranks before `b`, as the rows are now. */
  readonly compare: (a: RowId, b: RowId) => number;
  /** How many rows a window is to keep on each side, unless it often runs off them. */
  readonly margin: number;
  /** How often a new window doubles that from the start. */
  readonly firstWidenings: number;
  /** Whether the rows need no sorting, so that keeping all of them costs no more than finding some. */
  readonly isPresorted: boolean;

  /** The rows of the ranks from `first` up to `last`, and perhaps some more. O(n). */
  runOf(first: number, last: number): Run;
  /** Exactly those rows, if they can be had without a search. Otherwise undefined. */
  slice(first: number, last: number): RowId[] | undefined;

  /** Whether a row that the latest edit has touched ranked before the kept run. Its old value can no longer be compared. */
  wasAhead(row: RowId): boolean;
  /** Hears which rows rank before the kept run, if it needs that for `wasAhead`. */
  setAhead?(row: RowId, isAhead: boolean): void;
}

/** What the latest edit has done to a row: `moved` if it may have another place among the rest. */
export type Fate = 'gone' | 'moved' | 'kept';

/** What a scrolling window needs besides, for its anchor and its finder. */
export interface ScrollableRows<T> extends RankedRows {
  item(row: RowId): T;
  /** A text that names a row whatever the query, if the rows have such names. */
  idOf?(row: RowId): string;
  /** The rank of any row, as the rows are now. O(n). */
  rankOf(row: RowId): number;
  /** The first row whose item passes a test, if any. O(n). */
  findFirst(test: (item: T) => boolean): RowId | undefined;

  /** Of a row that showed, or that was followed, before the latest edit. */
  fateOf(row: RowId): Fate;
  /** Whether the latest edit has replaced or refreshed such a row's item. */
  isUpdated(row: RowId): boolean;
  /** Whether the latest edit can have moved a run of rows this far without taking it away from its neighbours. */
  isPlausibleShift(shift: number): boolean;
  /** Hears that a row is followed from now on, wherever it goes. */
  onFollow?(): void;

  /** The rows that a row stands under, outermost first. It looks at no more than `reach` rows for them. */
  ancestorsOf?(row: RowId, depthOf: (item: T) => number, reach: number): RowId[];
  /** A row's position among those directly under the same row, and their number. */
  placeOf?(row: RowId): { parent: RowId; position: number; count: number } | undefined;
}
