import type { ChangeSet } from '../../changes/change-set.js';
import { RowTracker } from './row-tracker.js';

/**
 * One item of a stream, for as long as it is there: replacing or moving the item keeps the row.
 * @example
 * for (const { row } of rows.take()) row.state ??= render(row.item);
 */
export interface Row<T, State = unknown> {
  /** The item it holds now. */
  readonly item: T;
  /** Its key in a cache; undefined in a list. */
  readonly key: unknown;
  /** Whatever the operator wants to remember about it. */
  state: State | undefined;
}

/**
 * The net effect of an edit on one row.
 * @example
 * const gone = rows.take().filter(({ reason }) => reason === 'remove');
 */
export interface RowChange<T, State = unknown> {
  /** The row. */
  readonly row: Row<T, State>;
  /** The weightiest thing that happened to it. */
  readonly reason: 'add' | 'replace' | 'refresh' | 'move' | 'remove';
  /** The item that it held before. */
  readonly previous: T;
  /** Whether it was moved, whatever else happened. */
  readonly moved: boolean;
}

/**
 * A stream's content as rows, for lists and caches alike.
 * @example
 * const rows = trackRows<Flight, HTMLElement>('render');
 */
export interface Rows<T, State = unknown> {
  /** The kind of the stream. */
  readonly kind: 'list' | 'cache';
  /** The number of rows. */
  readonly size: number;
  /** Applies a changeset. A change that does not fit is a `ChangeSetError`. */
  apply(changeSet: ChangeSet<T>): void;
  /** What happened since the last call, once for each row. A row that came and went is left out. */
  take(): readonly RowChange<T, State>[];
  /** All rows, in a list's order or a cache's order of arrival. O(n). */
  toArray(): Row<T, State>[];
  /** In a list, the row at a valid index. O(log n). */
  at(index: number): Row<T, State>;
  /** In a list, the index of a row that is present. O(log n). */
  indexOf(row: Row<T, State>): number;
}

/**
 * Keeps a row for each item, so that an operator of your own can remember what it derived from the item.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @param name Starts the messages of its errors.
 * @example
 * const rows = trackRows<Flight, number>('legs');
 * rows.apply(changeSet);
 * for (const { row, reason } of rows.take()) if (reason === 'add') row.state = Date.now();
 */
export function trackRows<T, State = unknown>(name: string): Rows<T, State> {
  return new RowTracker<T, State>(name);
}
