import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type Live,
  type VirtualChangeSet,
  keepOpen,
  virtualize,
} from 'deltaset';
import { NEVER, Subscription, fromEvent, tap } from 'rxjs';
import { checkRendering } from './render-list.js';
import type { Renderer } from './row-renderer.js';
import { VirtualScroller } from './virtual-scroller.js';

/**
 * The options of `renderVirtualList`.
 * @example
 * const options: VirtualListOptions<Flight, HTMLElement> = { rowHeight: 32, comparer: byDelay, create, update };
 */
export interface VirtualListOptions<T, N extends HTMLElement> extends Renderer<T, N> {
  /** The height of every row, in pixels. */
  rowHeight: number;
  /** The order of the rows; by default a list's own, or a cache's order of arrival. */
  comparer?: Live<Comparer<T>>;
  /** How many rows to keep above and below those that show. By default 4. */
  overscan?: number;
  /** Hears of each changeset of the window once it is rendered; its `window` has the total. */
  onRender?(changeSet: VirtualChangeSet<T>): void;
}

/**
 * A rendered virtual list. Unsubscribing removes it.
 * @example
 * const table: VirtualList = renderVirtualList(viewport, flights, options);
 */
export interface VirtualList extends Subscription {
  /** Scrolls as little as it takes to show a row; past the end, the last one. */
  scrollToIndex(index: number): void;
}

/**
 * Renders only the rows that show in an empty viewport, which needs a height of its own. The scrollbar spans
 * all rows. The viewport becomes an ARIA grid, whose active row follows the arrow, Page, Home and End keys and
 * has the attribute `data-active`.
 *
 * Cost: that of `virtualize`, plus O(rows that show) for a changeset that reaches them.
 * @example
 * renderVirtualList(viewport, flights, { rowHeight: 32, comparer: byDelay, create: makeRow, update: fillRow });
 */
export function renderVirtualList<T, N extends HTMLElement>(
  viewport: HTMLElement,
  source: Connectable<ChangeSet<T>>,
  options: VirtualListOptions<T, N>,
): VirtualList {
  const stream = checkRendering('renderVirtualList', viewport, source, options);
  const { rowHeight, overscan = 4, comparer = NEVER } = options;
  if (!Number.isFinite(rowHeight) || rowHeight <= 0)
    throw new RangeError(`renderVirtualList: rowHeight must be a number above 0, got ${rowHeight}`);
  checkCount('renderVirtualList: overscan', overscan);

  const scroller = new VirtualScroller(viewport, options, rowHeight, overscan);
  const resizes = new ResizeObserver(() => scroller.measure());
  const subscription = new Subscription(() => resizes.disconnect());
  const onKey = (event: KeyboardEvent): void => {
    if (event.target === viewport && !event.altKey && scroller.press(event.key)) event.preventDefault();
  };
  const render = (changeSet: VirtualChangeSet<T>): void => {
    scroller.show(changeSet);
    options.onRender?.(changeSet);
  };
  resizes.observe(viewport);
  subscription.add(fromEvent(viewport, 'scroll', { passive: true }).subscribe(() => scroller.measure()));
  subscription.add(fromEvent<KeyboardEvent>(viewport, 'keydown').subscribe(onKey));
  subscription.add(
    stream
      .pipe(keepOpen(), virtualize(scroller.requests, comparer), tap(render))
      .subscribe({ error: options.onError }),
  );
  subscription.add(() => scroller.remove());
  return Object.assign(subscription, {
    scrollToIndex(index: number) {
      checkCount('scrollToIndex(index): index', index);
      scroller.scrollToIndex(index);
    },
  });
}

function checkCount(what: string, value: number): void {
  if (!Number.isInteger(value) || value < 0)
    throw new RangeError(`${what} must be an integer of 0 or more, got ${value}`);
}
