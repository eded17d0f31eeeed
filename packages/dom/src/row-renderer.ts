import { type ChangeSet, type Row, type RowChange, trackRows } from 'deltaset';
import { Subscription } from 'rxjs';
import { moveNode, rememberFocus } from './move-node.js';

/**
 * How items become nodes.
 * @example
 * const renderer: Renderer<string, HTMLLIElement> = {
 *   create: () => document.createElement('li'),
 *   update: (li, name) => (li.textContent = name),
 * };
 */
export interface Renderer<T, N extends Node> {
  /** Makes an item's one node. What it adds to `scope` is torn down when the node is removed. */
  create(item: T, scope: Subscription): N;
  /**
   * Shows an item in its node: after `create`, and on each replace or refresh. Without it, an item that is
   * replaced by another gets a new node, and a refreshed one keeps its node as it is.
   */
  update?(node: N, item: T): void;
  /** Takes the stream's error or a callback's, after which the nodes stay as they are. By default RxJS reports it. */
  onError?(error: unknown): void;
}

interface Shown<N> {
  readonly node: N;
  readonly scope: Subscription;
}

/** Keeps the last children of a container in step with a list stream. */
export class RowRenderer<T, N extends Node> {
  private readonly rows = trackRows<T, Shown<N>>('renderList');
  private readonly shown = new Set<Shown<N>>();
  private closed = false;

  constructor(
    private readonly container: ParentNode,
    private readonly renderer: Renderer<T, N>,
  ) {}

  get nodes(): N[] {
    return this.rows.toArray().map((row) => row.state!.node);
  }

  apply(changeSet: ChangeSet<T>): void {
    this.rows.apply(changeSet);
    const changes = this.rows.take();
    // Reading the selection may lay out the page, which is cheapest before anything has changed.
    const restoreFocus = changes.some(({ moved }) => moved) ? rememberFocus(this.container) : undefined;
    // Users' callbacks all run first: if one throws, no node has been added, moved or removed.
    const made = changes.map((change) => this.prepare(change));
    if (this.closed) return this.clear();
    const placed: [index: number, row: Row<T, Shown<N>>, isNew: boolean][] = [];
    const gone: Shown<N>[] = [];
    changes.forEach(({ row, reason, moved }, i) => {
      if (row.state && (made[i] || reason === 'remove')) gone.push(row.state);
      row.state = made[i] ?? row.state;
      if (reason !== 'remove' && (made[i] || moved))
        placed.push([this.rows.indexOf(row), row, made[i] !== undefined]);
    });
    for (const { node } of gone) node.parentNode?.removeChild(node);
    this.place(placed.sort(([a], [b]) => b - a));
    restoreFocus?.();
    this.release(gone);
  }

  clear(): void {
    this.closed = true;
    for (const { node } of this.shown) node.parentNode?.removeChild(node);
    this.release([...this.shown]);
  }

  /** Updates a row's node, or makes it a new one. */
  private prepare({ row: { item, state }, reason, previous }: RowChange<T, Shown<N>>): Shown<N> | undefined {
    const { renderer } = this;
    if (reason === 'remove' || reason === 'move') return undefined;
    if (state && (renderer.update || Object.is(item, previous)))
      return void renderer.update?.(state.node, item);
    const scope = new Subscription();
    try {
      const node = renderer.create(item, scope);
      if (typeof node?.nodeType !== 'number' || node.nodeType === node.DOCUMENT_FRAGMENT_NODE) {
        throw new TypeError(
          'create(item) must return one element or text node; for text, use document.createTextNode',
        );
      }
      renderer.update?.(node, item);
      const shown = { node, scope };
      this.shown.add(shown);
      return shown;
    } catch (error) {
      scope.unsubscribe();
      throw error;
    }
  }

  /** From the last to the first, so that each node's successor is in place. Neighbouring new nodes go in as one. */
  private place(placed: readonly [index: number, row: Row<T, Shown<N>>, isNew: boolean][]): void {
    const { container, rows } = this;
    for (let i = 0; i < placed.length;) {
      const [index, row, isNew] = placed[i];
      const before = index + 1 < rows.size ? rows.at(index + 1).state!.node : null;
      if (isNew) {
        const fragment = row.state!.node.ownerDocument!.createDocumentFragment();
        for (let next = index; placed[i]?.[2] && placed[i][0] === next; next--) {
          fragment.insertBefore(placed[i++][1].state!.node, fragment.firstChild);
        }
        container.insertBefore(fragment, before);
      } else {
        moveNode(container, placed[i++][1].state!.node, before);
      }
    }
  }

  private release(gone: readonly Shown<N>[]): void {
    let failure: [unknown] | undefined;
    for (const shown of gone) {
      this.shown.delete(shown);
      try {
        shown.scope.unsubscribe();
      } catch (error) {
        failure ??= [error];
      }
    }
    if (failure) throw failure[0];
  }
}
