import type { VirtualChangeSet, VirtualRequest } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import { type Renderer, RowRenderer } from './row-renderer.js';
import { ScrollGeometry } from './scroll-geometry.js';

/** The elements, the scroll position and the active row of a virtual list. */
export class VirtualScroller<T, N extends HTMLElement> {
  readonly requests: BehaviorSubject<VirtualRequest>;
  private readonly spacer: HTMLElement;
  private readonly body: HTMLElement;
  private readonly rows: RowRenderer<T, N>;
  private geometry: ScrollGeometry;
  /** Read when it changes and not for each changeset, as reading it makes the browser lay out the page. */
  private scrollTop = 0;
  private offset = 0;
  private active = -1;

  constructor(
    private readonly viewport: HTMLElement,
    renderer: Renderer<T, N>,
    rowHeight: number,
    private readonly overscan: number,
  ) {
    this.spacer = viewport.ownerDocument.createElement('div');
    this.body = viewport.ownerDocument.createElement('div');
    Object.assign(viewport.style, { overflowY: 'auto', overflowAnchor: 'none' });
    Object.assign(this.spacer.style, { position: 'relative', overflowY: 'clip' });
    Object.assign(this.body.style, {
      position: 'absolute',
      left: '0',
      right: '0',
      display: 'grid',
      gridAutoRows: `${rowHeight}px`,
    });
    if (!viewport.hasAttribute('role')) viewport.setAttribute('role', 'grid');
    if (!viewport.hasAttribute('tabindex')) viewport.tabIndex = 0;
    this.spacer.setAttribute('role', 'presentation');
    this.body.setAttribute('role', 'rowgroup');
    this.spacer.append(this.body);
    viewport.append(this.spacer);
    this.rows = new RowRenderer(this.body, renderer);
    this.geometry = new ScrollGeometry(0, rowHeight, viewport.clientHeight);
    this.requests = new BehaviorSubject(this.request());
  }

  show(changeSet: VirtualChangeSet<T>): void {
    const { total, offset } = changeSet.window;
    this.rows.apply(changeSet);
    this.offset = offset;
    setAttribute(this.viewport, 'aria-rowcount', `${total}`);
    if (total !== this.geometry.total) {
      this.geometry = new ScrollGeometry(total, this.geometry.rowHeight, this.geometry.viewHeight);
      this.spacer.style.height = `${this.geometry.height}px`;
      this.active = Math.min(this.active, total - 1);
    }
    this.follow();
  }

  /** Catches up with the viewport's scroll position and size. */
  measure(): void {
    this.scrollTop = this.viewport.scrollTop;
    this.geometry = new ScrollGeometry(
      this.geometry.total,
      this.geometry.rowHeight,
      this.viewport.clientHeight,
    );
    this.follow();
  }

  scrollToIndex(index: number): void {
    this.measure();
    this.viewport.scrollTop = this.geometry.reveal(Math.min(index, this.geometry.total - 1), this.scrollTop);
    this.measure();
  }

  /** Moves the active row by a key, and says whether the key was one of ours. */
  press(key: string): boolean {
    const { total, rowHeight, viewHeight } = this.geometry;
    const page = Math.max(1, Math.floor(viewHeight / rowHeight));
    const first = this.geometry.firstVisible(this.scrollTop);
    // If the active row was scrolled away, the keys go on from what shows.
    const isShowing = this.active >= first && this.active <= first + page + 1;
    const step = (rows: number): number =>
      isShowing ? this.active + rows : first + (Math.abs(rows) > 1 ? rows : 0);
    const targets: Record<string, number | undefined> = {
      ArrowDown: step(1),
      ArrowUp: step(-1),
      PageDown: step(page),
      PageUp: step(-page),
      Home: 0,
      End: total,
    };
    const target = targets[key];
    if (typeof target !== 'number' || total === 0) return false;
    this.active = Math.max(0, Math.min(target, total - 1));
    this.scrollToIndex(this.active);
    return true;
  }

  remove(): void {
    this.spacer.remove();
    for (const name of ['aria-rowcount', 'aria-activedescendant']) this.viewport.removeAttribute(name);
    this.rows.clear();
  }

  private request(): VirtualRequest {
    const { geometry, overscan } = this;
    const offset = Math.max(0, geometry.firstVisible(this.scrollTop) - overscan);
    return { offset, size: Math.ceil(geometry.viewHeight / geometry.rowHeight) + 1 + 2 * overscan };
  }

  /** Asks for the rows that should show; if they are the ones that do, positions and labels them. */
  private follow(): void {
    const [wanted, asked] = [this.request(), this.requests.value];
    if (wanted.offset !== asked.offset || wanted.size !== asked.size) return this.requests.next(wanted);
    this.body.style.top = `${this.geometry.topOf(this.offset, this.scrollTop)}px`;
    let activeId: string | undefined;
    this.rows.nodes.forEach((node, i) => {
      const index = this.offset + i;
      if (!node.hasAttribute('role')) node.setAttribute('role', 'row');
      setAttribute(node, 'aria-rowindex', `${index + 1}`);
      node.toggleAttribute('data-active', index === this.active);
      if (index === this.active) activeId = node.id ||= `deltaset-${Math.random().toString(36).slice(2)}`;
    });
    setAttribute(this.viewport, 'aria-activedescendant', activeId);
  }
}

/** Setting an attribute to its own value would still count as a mutation. */
function setAttribute(element: Element, name: string, value: string | undefined): void {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}
