import { type RowFinder, diffList } from 'deltaset';
import { type Renderer, RowRenderer } from '../row-renderer.js';
import { type OutlineRow, depthOf, isExpanded } from './options.js';
import type { ScrollGeometry } from './scroll-geometry.js';

/** Copies of the rows that the top of the view stands under, held in sight. */
export class StickyHeaders<T, N extends HTMLElement> {
  private readonly layer: HTMLElement;
  private readonly rows: RowRenderer<T, N>;
  private shown: { item: T; index: number }[] = [];

  constructor(spacer: HTMLElement, renderer: Renderer<T, N>, rowHeight: string) {
    this.layer = spacer.appendChild(spacer.ownerDocument.createElement('div'));
    Object.assign(this.layer.style, {
      position: 'sticky',
      zIndex: '1',
      height: '0',
      display: 'grid',
      alignContent: 'start',
      gridAutoRows: rowHeight,
    });
    // The real rows are the ones that assistive technology should hear of.
    this.layer.setAttribute('aria-hidden', 'true');
    this.rows = new RowRenderer(this.layer, renderer);
  }

  /** The position among all rows of the header that holds this node. */
  indexOf(target: Node): number | undefined {
    return this.shown[this.rows.nodes.findIndex((node) => node.contains(target))]?.index;
  }

  /** Each level shows the header of whatever is just below the levels before it. @param itemAt Reads a rendered row. */
  update(
    finder: RowFinder<T>,
    geometry: ScrollGeometry,
    view: { top: number; viewHeight: number; padTop: number },
    itemAt: (index: number) => T,
  ): void {
    const headers: typeof this.shown = [];
    for (
      let y = view.top;
      geometry.total > 0 && y < view.top + view.viewHeight / 2;
      y += geometry.rowHeight
    ) {
      const index = geometry.indexAt(y);
      const item = itemAt(index - geometry.offset);
      const chain = finder
        .ancestorsOf(index - geometry.offset, depthOf)
        .concat(isExpanded(item) ? { item, index } : []);
      const header = chain[headers.length];
      if (
        !header ||
        geometry.topOf(header.index) >= y ||
        headers.some((each, i) => each.index !== chain[i].index)
      )
        break;
      headers.push(header);
    }
    const [before, after] = [this.shown, headers].map((each) => each.map(({ item }) => item));
    this.shown = headers;
    this.layer.style.top = `${-view.padTop}px`;
    this.rows.apply(diffList(before, after, { keyOf: identityOf }));
    for (const node of this.rows.nodes) node.toggleAttribute('data-sticky', true);
  }

  clear(): void {
    this.rows.clear();
  }
}

const names = new WeakMap<object, symbol>();

/** A group keeps its `path` while its header is replaced, and a tree's node its key. */
function identityOf(row: unknown): unknown {
  const { path, key = row } = row as OutlineRow;
  const identity = path ?? key;
  if (typeof identity !== 'object' || identity === null) return identity;
  if (!names.has(identity)) names.set(identity, Symbol());
  return names.get(identity);
}
