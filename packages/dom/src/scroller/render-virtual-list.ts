// The scroller folder renders a window of a long list into a page. Its decisions are made in model/, which knows no
// DOM. The files here read and write the elements for that model.
import {
  type ChangeSet,
  type Comparer,
  type Connectable,
  type GroupField,
  type GroupedListQuery,
  type GroupedRowOf,
  type IndexQueries,
  type ListQuery,
  type Live,
  type OverlayOptions,
  type StrictQuery,
  type TotalsQuery,
  type VirtualChangeSet,
  type WindowCutter,
} from 'deltaset';
import { EMPTY, type Observable, type Subscription, isObservable, of, tap } from 'rxjs';
import { checkRendering } from '../render-list.js';
import type { Renderer } from '../row-renderer.js';
import { type ScrollControls, withControls } from './controls.js';
import { followViewport } from './follow-viewport.js';
import type { ScrollerOptions } from './model/options.js';
import { Scroller } from './model/scroller.js';
import type { Frame } from './model/surface.js';
import { SlotRenderer } from './slot-renderer.js';
import { stylesFor } from './styles.js';

/**
 * The options of `renderVirtualList`.
 * @example
 * const options: VirtualListOptions<Flight, HTMLElement> = { rowHeight: 32, comparer: byDelay, create, update };
 */
export interface VirtualListOptions<T, N extends HTMLElement> extends Renderer<T, N>, ScrollerOptions<T> {
  /** The order of the rows; by default a list's own, or a cache's order of arrival. */
  comparer?: Live<Comparer<T>>;
  /** Hears of each changeset of the window once it is rendered; its `window` has the total. */
  onRender?(changeSet: VirtualChangeSet<T>): void;
}

/**
 * A rendered virtual list. Unsubscribing removes it.
 * @example
 * const table: VirtualList = renderVirtualList(viewport, flights, options);
 */
export interface VirtualList<T = unknown> extends Subscription, ScrollControls<T> {}

const CALL = 'renderVirtualList';

// The overload with the most fields comes first, because TypeScript types a function's result by the first that it tries.
/**
 * Renders the grouped rows of a local or a remote index, for a query with `by`.
 *
 * Cost: that of `groupedWindow`, plus O(rows that show) for a changeset that reaches them.
 * @example
 * renderVirtualList(viewport, issues, { query: { by: ['status'] }, rowHeight: 32, create, update });
 */
export function renderVirtualList<
  T,
  K,
  Values,
  N extends HTMLElement,
  const By extends readonly GroupField<Values>[],
  const Totals extends TotalsQuery<Values> | undefined = undefined,
  const Condition = unknown,
  const Order = unknown,
>(
  viewport: HTMLElement,
  index: IndexQueries<T, K, Values>,
  options: Omit<VirtualListOptions<NoInfer<GroupedRowOf<T, Values, Totals>>, N>, 'comparer'> &
    OverlayOptions<NoInfer<T>, K> & {
      query: Live<
        GroupedListQuery<NoInfer<Values>, By, Totals> & StrictQuery<NoInfer<Values>, Condition, Order>
      >;
    },
): VirtualList<GroupedRowOf<T, Values, Totals>>;
/** The rows of a local or a remote index. The query may be an Observable, and a new search starts at the top. */
export function renderVirtualList<
  T,
  K,
  Values,
  N extends HTMLElement,
  const Condition = unknown,
  const Order = unknown,
>(
  viewport: HTMLElement,
  index: IndexQueries<T, K, Values>,
  options: Omit<VirtualListOptions<NoInfer<T>, N>, 'comparer'> &
    OverlayOptions<NoInfer<T>, K> & {
      query: Live<ListQuery<NoInfer<Values>> & StrictQuery<NoInfer<Values>, Condition, Order>>;
    },
): VirtualList<T>;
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
  options: VirtualListOptions<T, N> & { query?: undefined },
): VirtualList<T>;
export function renderVirtualList<T, N extends HTMLElement>(
  viewport: HTMLElement,
  source: unknown,
  options: VirtualListOptions<T, N> & { query?: Live<object>; writes?: unknown },
): VirtualList<T> {
  const { query, writes } = options;
  const queries = isObservable(query) ? (query as Observable<object>) : query && of(query);
  if (writes && !queries) throw new TypeError(`${CALL}: writes need a query; for a stream, use withWrites`);
  const queried = queries && { index: source, queries, writes };
  const cut = queried ?? (typeof source === 'function' ? (source as WindowCutter<T>) : undefined);
  const stream = checkRendering(CALL, viewport, cut ? EMPTY : (source as Connectable<ChangeSet<T>>), options);
  const height = viewport.clientHeight || viewport.style.height;
  const scroller = new Scroller(CALL, cut ?? stream, options.comparer, options, height);

  const styles = stylesFor(options);
  const add = (parent: HTMLElement, style: object, name: string, value: string): HTMLElement => {
    const element = parent.appendChild(viewport.ownerDocument.createElement('div'));
    Object.assign(element.style, style);
    element.setAttribute(name, value);
    return element;
  };
  const spacer = add(viewport, styles.spacer, 'role', 'presentation');
  // The sticky headers are copies, so they are hidden from assistive technology.
  const headers = options.stickyHeaders ? add(spacer, styles.headers, 'aria-hidden', 'true') : null;
  const body = add(spacer, styles.body, 'role', 'rowgroup');
  const ownsRole = !viewport.hasAttribute('role');
  Object.assign(viewport.style, styles.viewport);
  if (ownsRole) viewport.setAttribute('role', options.onToggle ? 'treegrid' : 'grid');
  if (!viewport.hasAttribute('tabindex')) viewport.tabIndex = 0;

  const [rows, copies] = [new SlotRenderer(body, options), headers && new SlotRenderer(headers, options)];
  const subscription = followViewport({ viewport, spacer, body, headers, rows: () => rows.nodes }, scroller);
  const paint = (frame: Frame<T>): void => {
    rows.render(frame.rows);
    copies?.render(frame.headers);
    scroller.painted(frame);
  };
  subscription.add(scroller.frames.pipe(tap(paint)).subscribe({ error: options.onError }));
  subscription.add(() => {
    spacer.remove();
    if (ownsRole) viewport.removeAttribute('role');
    copies?.clear();
    rows.clear();
  });
  return withControls(subscription, scroller);
}
