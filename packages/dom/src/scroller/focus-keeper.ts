import type { Bookmark } from 'deltaset';
import type { Keeper, Shown } from '../row-renderer.js';

const PARKED = { position: 'absolute', top: '0', left: '0', right: '0', opacity: '0', pointerEvents: 'none' };

/** Keeps the row that has focus mounted, out of sight, while it is outside the window. */
export class FocusKeeper<T, N extends HTMLElement> implements Keeper<N> {
  private focused: { node: N; mark: Bookmark<T> } | undefined = undefined;
  private parked: { shown: Shown<N>; item: T; style: Partial<typeof PARKED> } | undefined = undefined;

  constructor(
    private readonly viewport: HTMLElement,
    private readonly update: ((node: N, item: T) => void) | undefined,
    private readonly discard: (shown: Shown<N>) => void,
  ) {}

  /** The position of the focused row among all, if it is out of sight. */
  get parkedIndex(): number | undefined {
    return this.parked && this.focused!.mark.index;
  }

  get hasFocus(): boolean {
    return this.focused !== undefined && this.focused.node.contains(activeElementOf(this.viewport));
  }

  isFocused(target: Node): boolean {
    return this.focused?.node.contains(target) === true;
  }

  /** Focus has gone to this row, or to none. */
  focus(node?: N, mark?: Bookmark<T>): void {
    const { parked } = this;
    this.focused?.mark.release();
    this.focused = node && mark && { node, mark };
    this.parked = undefined;
    if (parked) this.discard(parked.shown);
  }

  keeps(shown: Shown<N>): boolean {
    const { focused } = this;
    if (focused?.node !== shown.node || !focused.mark.isPresent || !this.hasFocus) return false;
    const style = Object.fromEntries(
      Object.keys(PARKED).map((name) => [name, shown.node.style[name as 'top']]),
    );
    this.parked = { shown, item: focused.mark.item, style };
    Object.assign(shown.node.style, PARKED);
    shown.node.removeAttribute('aria-rowindex');
    return true;
  }

  restores(index: number): Shown<N> | undefined {
    const { parked } = this;
    if (!parked || this.focused!.mark.shownAt !== index || this.isOutdated) return undefined;
    this.parked = undefined;
    Object.assign(parked.shown.node.style, parked.style);
    return parked.shown;
  }

  /** After a changeset. If the row that had focus is gone, focus stays in the grid. */
  catchUp(hadFocus: boolean): void {
    const { focused, parked } = this;
    if (parked && focused!.mark.isPresent && !this.isOutdated)
      return this.update?.(parked.shown.node, focused!.mark.item);
    if (!parked && focused?.node.parentNode) return;
    this.focus();
    if (hadFocus) this.viewport.focus({ preventScroll: true });
  }

  /** Without `update`, an item that is replaced needs a new node. */
  private get isOutdated(): boolean {
    return !this.update && !Object.is(this.parked!.item, this.focused!.mark.item);
  }
}

function activeElementOf(node: Node): Element | null {
  return (node.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement ?? null;
}
