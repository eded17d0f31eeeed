import { labelRows } from './label-rows.js';
import type { Frame, Labels, Surface, View } from './model/surface.js';

const PARKED = { position: 'absolute', top: '0', left: '0', right: '0', opacity: '0', pointerEvents: 'none' };

/** The body has one child for each row of the painted frame, and the headers' layer one for each header. */
export interface Elements {
  readonly viewport: HTMLElement;
  readonly spacer: HTMLElement;
  readonly body: HTMLElement;
  readonly headers: HTMLElement | null;
  /**
   * The rows in the body, if the painter knows them. Other code, such as a drag-and-drop library, may add further
   * children.
   */
  rows?(): HTMLElement[];
}

/** A scroller's surface in a page. */
export class ElementSurface implements Surface {
  /** The elements of the window's rows. */
  private nodes: readonly HTMLElement[] = [];
  private readonly ids = new WeakMap<Node, number>();
  private parked: { node: HTMLElement; style: Partial<typeof PARKED> } | undefined = undefined;
  private hadFocus = false;
  private isBusy = false;
  private extent = -1;

  /** @param onRead Hears whenever the viewport is read. */
  constructor(
    private readonly elements: Elements,
    private readonly onRead: () => void,
  ) {}

  read(): View {
    this.onRead();
    const { viewport } = this.elements;
    const { clientHeight: height, scrollTop, scrollHeight } = viewport;
    const style = styleOf(viewport);
    const pixels = (text = ''): number =>
      (Number.parseFloat(text) || 0) * (text.endsWith('%') ? height / 100 : 1);
    return {
      height,
      scrollTop,
      scrollMax: scrollHeight - height,
      padTop: pixels(style?.paddingTop),
      padBottom: pixels(style?.paddingBottom),
      insetTop: pixels(style?.scrollPaddingTop),
      insetBottom: pixels(style?.scrollPaddingBottom),
      pixelRatio: viewport.ownerDocument.defaultView?.devicePixelRatio ?? 1,
    };
  }

  willPaint(): void {
    this.hadFocus = this.elements.spacer.contains(this.focused);
  }

  didPaint({ rows, headers, parked }: Frame<unknown>): void {
    const { viewport, body } = this.elements;
    const [nodes, copies] = [
      this.elements.rows?.() ?? childrenOf(body).slice(0, rows.length),
      childrenOf(this.elements.headers),
    ];
    nodes.forEach((node, i) => {
      this.ids.set(node, rows[i].id);
      if (!node.hasAttribute('role')) node.setAttribute('role', 'row');
    });
    copies.forEach((copy, i) => {
      this.ids.set(copy, headers[i]?.id);
      copy.toggleAttribute('data-sticky', true);
    });
    const at = rows.findIndex(({ id }) => id === parked);
    this.park(at < 0 ? undefined : nodes.splice(at, 1)[0]);
    this.nodes = nodes;
    // If the focused element was removed, the focus moves to the viewport, so that it stays in the grid.
    if (this.hadFocus && (this.focused ?? viewport.ownerDocument.body) === viewport.ownerDocument.body)
      viewport.focus({ preventScroll: true });
    this.hadFocus = false;
  }

  heights(): { rows: number[]; headers: number[] } {
    const { body, headers } = this.elements;
    return {
      rows: heightsIn(body, this.nodes),
      headers: headers ? heightsIn(headers, childrenOf(headers)) : [],
    };
  }

  setExtent(height: number): void {
    if (height !== this.extent) this.elements.spacer.style.height = `${(this.extent = height)}px`;
  }

  scroll(top?: number): number {
    const { viewport } = this.elements;
    if (top !== undefined && viewport.scrollTo) viewport.scrollTo({ top, behavior: 'instant' });
    else if (top !== undefined) viewport.scrollTop = top;
    return viewport.scrollTop;
  }

  arrange(rowsTop: number, headersTop: number): void {
    const { viewport, body, headers } = this.elements;
    body.style.top = `${rowsTop}px`;
    // A browser scrolls to a field that is typed in. The parked row stays in view, unseen, so that it has no cause to.
    if (this.parked) this.parked.node.style.top = `${viewport.scrollTop - rowsTop}px`;
    if (headers) headers.style.top = `${headersTop}px`;
  }

  label(labels: Labels): void {
    const { viewport } = this.elements;
    labelRows(viewport, this.nodes, labels);
    if (labels.isBusy === this.isBusy) return;
    this.isBusy = labels.isBusy;
    if (this.isBusy) viewport.setAttribute('aria-busy', 'true');
    else viewport.removeAttribute('aria-busy');
  }

  focusedRow(): number | undefined {
    return this.idIn(this.elements.body, this.focused);
  }

  animate(onFrame: (nowMs: number) => void): boolean {
    const { defaultView: window, hidden } = this.elements.viewport.ownerDocument;
    if (hidden || !window?.matchMedia || window.matchMedia('(prefers-reduced-motion: reduce)').matches)
      return false;
    window.requestAnimationFrame(onFrame);
    return true;
  }

  /** The id of the child of the body, or of the headers' layer, that holds a node. */
  idIn(parent: HTMLElement | null, node: Node | null): number | undefined {
    while (node && node.parentNode !== parent) node = node.parentNode;
    return node && parent ? this.ids.get(node) : undefined;
  }

  /** Removes the styles and attributes that it has set. */
  clear(): void {
    this.park(undefined);
    this.nodes = [];
    this.label({ offset: 0, total: -1, active: -1, isBusy: false });
  }

  private get focused(): Element | null {
    return (this.elements.viewport.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement ?? null;
  }

  private park(node: HTMLElement | undefined): void {
    if (node === this.parked?.node) return;
    if (this.parked) Object.assign(this.parked.node.style, this.parked.style);
    this.parked = node && {
      node,
      style: Object.fromEntries(Object.keys(PARKED).map((name) => [name, node.style[name as 'top']])),
    };
    if (node) Object.assign(node.style, PARKED);
    node?.removeAttribute('aria-rowindex');
  }
}

const styleOf = (element: Element): CSSStyleDeclaration | undefined =>
  element.ownerDocument.defaultView?.getComputedStyle(element);

function childrenOf(parent: HTMLElement | null): HTMLElement[] {
  const children: HTMLElement[] = [];
  for (let child = parent?.firstElementChild; child; child = child.nextElementSibling)
    children.push(child as HTMLElement);
  return children;
}

/**
 * Reads the rows' heights from the grid's tracks. Unlike a bounding box, a track includes margins and is not scaled by
 * a transform, as while a dialog opens.
 */
function heightsIn(grid: HTMLElement, nodes: readonly HTMLElement[]): number[] {
  if (nodes.length === 0) return [];
  const tracks = (styleOf(grid)?.gridTemplateRows?.match(/\S+(?=px)/g) ?? []).map(Number);
  if (tracks.length === nodes.length) return tracks;
  const hasTrack = nodes.map((node) => styleOf(node)?.display !== 'none');
  if (hasTrack.filter(Boolean).length !== tracks.length) return [];
  return hasTrack.map((has) => (has ? tracks.shift()! : 0));
}
