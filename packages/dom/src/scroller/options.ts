import type { Comparer, Live, VirtualChangeSet } from 'deltaset';
import type { Renderer } from '../row-renderer.js';

/**
 * Where a row is to stand in the viewport. `nearest` scrolls as little as it takes to show it whole.
 * @example
 * table.scrollToItem(flight, 'center');
 */
export type Alignment = 'start' | 'center' | 'end' | 'nearest';

/**
 * The options of `renderVirtualList`.
 * @example
 * const options: VirtualListOptions<Flight, HTMLElement> = { rowHeight: 32, comparer: byDelay, create, update };
 */
export interface VirtualListOptions<T, N extends HTMLElement> extends Renderer<T, N> {
  /** The height of every row, in pixels; with `measure`, that of a usual one. */
  rowHeight: number;
  /** Lets each row be as tall as its content, and follows changes of that. */
  measure?: boolean;
  /** The order of the rows; by default a list's own, or a cache's order of arrival. */
  comparer?: Live<Comparer<T>>;
  /** How many rows to keep above and below those that show. By default 4. */
  overscan?: number;
  /** Starts at the end and stays there as rows arrive, until the reader scrolls up, and again once they are back. */
  stickToBottom?: boolean;
  /** Keeps the reader's place at the very top too, where new rows would show. By default, as `stickToBottom`. */
  keepPlaceAtTop?: boolean;
  /** Hears when an end comes within `nearRows` of what shows, and again if it is still near after the total changed. */
  onNear?(end: 'start' | 'end'): void;
  /** By default 10. */
  nearRows?: number;
  /** For the rows of `groupedRows` or `treeRows`: keeps those that the top row stands under in sight. */
  stickyHeaders?: boolean;
  /** For such rows: makes the grid a treegrid, and hears when a key asks to open or close one. */
  onToggle?(row: T, open: boolean): void;
  /** Hears when a click or a key makes another row the active one. */
  onActive?(item: T): void;
  /** Hears of each changeset of the window once it is rendered; its `window` has the total. */
  onRender?(changeSet: VirtualChangeSet<T>): void;
}

/** What the scroller reads of a row of `groupedRows` or `treeRows`. */
export interface OutlineRow {
  readonly depth?: number;
  readonly isOpen?: boolean;
  readonly hasChildren?: boolean;
  readonly key?: unknown;
  readonly path?: unknown;
}

export const depthOf = (row: unknown): number => (row as OutlineRow | undefined)?.depth ?? 0;

/** Undefined for a row that has nothing under it. */
export function isExpanded(row: unknown): boolean | undefined {
  const { hasChildren = true, isOpen } = (row ?? {}) as OutlineRow;
  return hasChildren ? isOpen : undefined;
}
