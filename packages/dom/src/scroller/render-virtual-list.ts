import {
  type ChangeSet,
  type Connectable,
  type ScrollChangeSet,
  type ScrollRequest,
  type WindowCutter,
  keepOpen,
  scrollWindow,
} from 'deltaset';
import { BehaviorSubject, EMPTY, type Subscription, tap } from 'rxjs';
import { checkRendering } from '../render-list.js';
import { cutElsewhere } from './cut-elsewhere.js';
import { followViewport } from './follow-viewport.js';
import type { Alignment, VirtualListOptions } from './options.js';
import { VirtualScroller } from './virtual-scroller.js';

/**
 * A rendered virtual list. Unsubscribing removes it.
 * @example
 * const table: VirtualList = renderVirtualList(viewport, flights, options);
 */
export interface VirtualList<T = unknown> extends Subscription {
  /** The item of the active row, wherever that is. */
  readonly activeItem: T | undefined;
  /** Scrolls to a row, by default as little as it takes to show it; past the end, to the last one. */
  scrollToIndex(index: number, alignment?: Alignment): void;
  /**
   * Scrolls to an item, or to the first row that passes a test, and says whether there is one. Among grouped or tree
   * rows, it takes the item of a row too. O(n).
   */
  scrollToItem(
    item: T | (T extends { item: infer Inner } ? Inner : never) | ((row: T) => boolean),
    alignment?: Alignment,
  ): boolean;
}

/**
 * Renders only the rows that show in an empty viewport, which needs a height of its own. The scrollbar spans
 * all rows. The viewport becomes an ARIA grid, whose active row follows clicks and the arrow, Page, Home and End keys,
 * and has the attribute `data-active`. As rows come and go, the reader's place, the active row and focus stay with
 * their items.
 *
 * Cost: that of `scrollWindow`, plus O(rows that show) for a changeset that reaches them.
 * @param source Or a function from the requests to a window that is cut elsewhere, such as a remote view.
 * @example
 * renderVirtualList(viewport, flights, { rowHeight: 32, comparer: byDelay, create: makeRow, update: fillRow });
 */
export function renderVirtualList<T, N extends HTMLElement>(
  viewport: HTMLElement,
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  options: VirtualListOptions<T, N>,
): VirtualList<T> {
  const isElsewhere = typeof source === 'function';
  const stream = checkRendering('renderVirtualList', viewport, isElsewhere ? EMPTY : source, options);
  if (isElsewhere && (options.comparer || options.stickyHeaders))
    throw new TypeError(
      'renderVirtualList: comparer and stickyHeaders need all rows, and a window that is cut elsewhere has only some',
    );
  const { rowHeight, overscan = 4, nearRows = 10, comparer } = options;
  if (!Number.isFinite(rowHeight) || rowHeight <= 0)
    throw new RangeError(`renderVirtualList: rowHeight must be a number above 0, got ${rowHeight}`);
  checkCount('renderVirtualList: overscan', overscan);
  checkCount('renderVirtualList: nearRows', nearRows);

  const requests = new BehaviorSubject<ScrollRequest>({ offset: 0, size: 0 });
  const windows = isElsewhere
    ? cutElsewhere(source, requests)
    : stream.pipe(keepOpen(), scrollWindow<ChangeSet<T>>(requests, comparer));
  const scroller = new VirtualScroller<T, N>(
    viewport,
    options,
    { overscan, nearRows, isElsewhere },
    requests,
  );
  const subscription = followViewport(viewport, scroller);
  let told = '';
  const render = (changeSet: ScrollChangeSet<T>): void => {
    const { kind, initial, changes, window } = changeSet;
    const isNews = told !== (told = Object.values(window).join()) || changes.length > 0;
    scroller.show(changeSet);
    if (isNews) options.onRender?.({ kind, initial, changes, window });
  };
  subscription.add(windows.pipe(tap(render)).subscribe({ error: options.onError }));
  subscription.add(() => scroller.remove());

  const scrollToIndex = (index: number, alignment: Alignment = 'nearest'): void => {
    checkCount('scrollToIndex(index): index', index);
    if (!['start', 'center', 'end', 'nearest'].includes(alignment))
      throw new TypeError(`alignment must be one of start, center, end, nearest, got ${String(alignment)}`);
    scroller.scrollToIndex(index, alignment);
  };
  const scrollToItem = (item: unknown, alignment?: Alignment): boolean => {
    const isIt = (row: T): boolean => Object.is(row, item) || (isItemRow(row) && Object.is(row.item, item));
    const index = scroller.finder?.findIndex(typeof item === 'function' ? (item as typeof isIt) : isIt) ?? -1;
    if (index >= 0) scrollToIndex(index, alignment);
    return index >= 0;
  };
  const list = Object.defineProperty(subscription, 'activeItem', { get: () => scroller.active.item });
  return Object.assign(list as Subscription & { activeItem: T | undefined }, { scrollToIndex, scrollToItem });
}

function isItemRow(row: unknown): row is { item: unknown } {
  return (row as { type?: unknown } | undefined)?.type === 'item';
}

function checkCount(what: string, value: number): void {
  if (!Number.isInteger(value) || value < 0)
    throw new RangeError(`${what} must be an integer of 0 or more, got ${value}`);
}
