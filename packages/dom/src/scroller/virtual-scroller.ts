import type { RowFinder, ScrollChangeSet, ScrollRequest } from 'deltaset';
import type { Observer } from 'rxjs';
import { RowRenderer } from '../row-renderer.js';
import { ActiveRow, type Sight } from './active-row.js';
import { FocusKeeper } from './focus-keeper.js';
import { labelRows } from './label-rows.js';
import { type Alignment, type VirtualListOptions, depthOf } from './options.js';
import { ScrollGeometry } from './scroll-geometry.js';
import { ScrollPosition } from './scroll-position.js';
import { StickyHeaders } from './sticky-headers.js';

/** The elements of a virtual list: it asks for the rows around the reader's place, and lays them out. */
export class VirtualScroller<T, N extends HTMLElement> {
  readonly body: HTMLElement;
  readonly position: ScrollPosition;
  readonly active: ActiveRow<T>;
  readonly focus: FocusKeeper<T, N>;
  finder: RowFinder<T> | undefined = undefined;
  private readonly ownsRole: boolean;
  private readonly spacer: HTMLElement;
  private readonly rows: RowRenderer<T, N>;
  private readonly geometry: ScrollGeometry;
  private readonly sticky: StickyHeaders<T, N> | undefined;
  /** The size of the window that is rendered, and the anchor's position as the window has it now. */
  private size = 0;
  private anchor: ScrollRequest['anchor'] = undefined;
  /** For each end, the total at which it was last said to be near, while it still is. */
  private readonly nearAt = { start: -1, end: -1 };

  constructor(
    private readonly viewport: HTMLElement,
    private readonly options: VirtualListOptions<T, N>,
    private readonly settings: { overscan: number; nearRows: number; isElsewhere: boolean },
    private readonly requests: Observer<ScrollRequest>,
  ) {
    const rowHeight = options.measure ? 'max-content' : `${options.rowHeight}px`;
    this.spacer = viewport.appendChild(viewport.ownerDocument.createElement('div'));
    this.sticky = options.stickyHeaders ? new StickyHeaders(this.spacer, options, rowHeight) : undefined;
    this.body = this.spacer.appendChild(viewport.ownerDocument.createElement('div'));
    Object.assign(viewport.style, { overflowY: 'auto', overflowAnchor: 'none' });
    Object.assign(this.spacer.style, {
      position: 'relative',
      overflowY: 'clip',
      flex: 'none',
      width: '100%',
    });
    Object.assign(this.body.style, {
      position: 'absolute',
      left: '0',
      right: '0',
      display: 'grid',
      gridAutoRows: rowHeight,
    });
    this.ownsRole = !viewport.hasAttribute('role');
    if (this.ownsRole) viewport.setAttribute('role', options.onToggle ? 'treegrid' : 'grid');
    if (!viewport.hasAttribute('tabindex')) viewport.tabIndex = 0;
    this.spacer.setAttribute('role', 'presentation');
    this.body.setAttribute('role', 'rowgroup');
    this.focus = new FocusKeeper(viewport, options.update?.bind(options), (shown) =>
      this.rows.discard(shown),
    );
    this.rows = new RowRenderer(this.body, options, this.focus);
    this.geometry = new ScrollGeometry(options.rowHeight);
    this.position = new ScrollPosition(viewport, this.spacer, this.geometry, options.stickToBottom === true);
    this.active = new ActiveRow(options);
    this.ask();
  }

  show({ window, shift, finder, ...changeSet }: ScrollChangeSet<T>): void {
    const { geometry, position, focus } = this;
    // The reader may have scrolled since the last event, and the scrollbar is about to be set.
    if (shift !== 0 || window.total !== geometry.total) position.measure();
    const { hasFocus } = focus;
    this.finder = finder;
    this.rows.apply(changeSet);
    focus.catchUp(hasFocus);
    Object.assign(geometry, { total: window.total, offset: window.offset });
    this.size = window.size;
    position.index += shift;
    if (typeof this.anchor === 'number') this.anchor += shift;
    this.layOut();
  }

  /** Catches up with the viewport's scroll position and size, and with the rows' heights. */
  measure(): void {
    this.position.measure();
    this.layOut();
  }

  scrollToIndex(index: number, alignment: Alignment): void {
    const { geometry, position, options } = this;
    position.measure();
    index = Math.min(index, geometry.total - 1);
    position.reveal(index, alignment, 0);
    this.layOut();
    // Only now is it known how many headers will cover the row.
    const item =
      this.sticky && this.rows.nodes[index - geometry.offset] && this.rows.itemAt(index - geometry.offset);
    if (!item) return;
    position.reveal(index, alignment, Math.min(depthOf(item) * options.rowHeight, position.viewHeight / 2));
    this.layOut();
  }

  /** Makes the row that holds a node the active one. @param hasFocus Whether the node has just got focus. */
  pick(target: Node, hasFocus: boolean): void {
    const { nodes } = this.rows;
    const at = nodes.findIndex((node) => node.contains(target));
    if (hasFocus && !this.focus.isFocused(target)) this.focus.focus(nodes[at], this.finder?.mark(at));
    const index = at >= 0 ? this.geometry.offset + at : this.sticky?.indexOf(target);
    if (index === undefined) return;
    this.active.moveTo(index);
    if (at >= 0) this.layOut();
    else this.scrollToIndex(index, 'start');
  }

  /** Acts on a key that was pressed on the grid or on a row itself, and says whether it was one of ours. */
  press(key: string, target: Node): boolean {
    if (!this.finder || this.geometry.total === 0) return false;
    if (target !== this.viewport && target.parentNode !== this.body) return false;
    const outcome = this.active.press(key, this.sight(this.finder));
    if (typeof outcome !== 'number') return outcome === true;
    this.viewport.focus({ preventScroll: true });
    this.active.moveTo(outcome);
    this.scrollToIndex(outcome, 'nearest');
    return true;
  }

  remove(): void {
    this.finder = undefined;
    this.spacer.remove();
    for (const name of ['aria-rowcount', 'aria-activedescendant']) this.viewport.removeAttribute(name);
    if (this.ownsRole) this.viewport.removeAttribute('role');
    this.sticky?.clear();
    this.rows.clear();
  }

  private sight(finder: RowFinder<T>): Sight<T> {
    const { geometry, position } = this;
    const { total, offset } = geometry;
    const first = geometry.indexAt(position.top);
    const bottom = position.top + position.viewHeight;
    const past = bottom >= geometry.height - 1 ? total : geometry.indexAt(bottom);
    return { finder, total, offset, first, page: Math.max(1, past - first) };
  }

  /** Asks for the rows that should show; if they are the ones that do, positions and labels them. */
  private layOut(): void {
    const { geometry, position, options, finder } = this;
    if (!finder) return;
    const { nodes } = this.rows;
    if (options.measure) geometry.tops = topsOf(nodes, this.body, this.viewport);
    // Our own window answers at once, and lays out again. While another is awaited, the rows at hand must do.
    const isWaiting = this.ask();
    if (isWaiting && !this.settings.isElsewhere) return;
    position.settle();
    this.body.style.top = `${position.offsetOf(geometry.offset)}px`;
    const itemAt = (index: number): T => this.rows.itemAt(index);
    this.sticky?.update(finder, geometry, position, itemAt);
    const sight = this.sight(finder);
    const active = this.active.settle(sight, isWaiting);
    labelRows(this.viewport, nodes, { ...sight, active }, options.onToggle && itemAt);
    this.active.tell();
    this.tellNear('start', sight.first);
    this.tellNear('end', sight.total - sight.first - sight.page);
  }

  /** Says whether it has asked for other rows than the rendered ones. */
  private ask(): boolean {
    const { geometry, position, options } = this;
    const { overscan } = this.settings;
    const { keepPlaceAtTop = options.stickToBottom } = options;
    const { top, viewHeight, isStuck } = position;
    const first = geometry.indexAt(top);
    const fitting = Math.max(
      Math.ceil(viewHeight / geometry.rowHeight),
      geometry.indexAt(top + viewHeight) - first,
    );
    let size = fitting + 1 + 2 * overscan;
    // Measured rows that leave count as usual ones again, so a window that shrank at once might have to grow back.
    if (options.measure && this.size > size && this.size < 4 * size) size = this.size;
    let offset = Math.max(0, isStuck ? geometry.total - size : first - overscan);
    if (options.measure && !isStuck && geometry.offset <= offset && offset - geometry.offset <= 1)
      offset = geometry.offset;
    const anchor = isStuck ? 'end' : position.isAtStart && !keepPlaceAtTop ? undefined : first;
    const isOther = offset !== geometry.offset || size !== this.size;
    const isNews = isOther || anchor !== this.anchor;
    this.anchor = anchor;
    if (isNews) this.requests.next({ offset, size, anchor });
    return isOther;
  }

  private tellNear(end: 'start' | 'end', rowsLeft: number): void {
    const { total } = this.geometry;
    const told = this.nearAt[end];
    this.nearAt[end] = rowsLeft <= this.settings.nearRows ? total : -1;
    if (this.nearAt[end] >= 0 && told !== total) this.options.onNear?.(end);
  }
}

/** In the page's own pixels, though a transform may scale the viewport. Rows that are not laid out have none. */
function topsOf(nodes: readonly HTMLElement[], body: HTMLElement, viewport: HTMLElement): number[] {
  const { top, height } = body.getBoundingClientRect();
  if (height === 0 || nodes.length === 0) return [0];
  const shown = viewport.getBoundingClientRect().height;
  const scale = Math.abs(shown - viewport.offsetHeight) > 1 ? shown / viewport.offsetHeight : 1;
  return [...nodes.map((node, i) => (i === 0 ? 0 : node.getBoundingClientRect().top - top)), height].map(
    (y) => y / scale,
  );
}
