import type { Bookmark, RowFinder } from 'deltaset';
import { Ancestors } from './ancestors.js';
import type { ScrollerOptions } from './options.js';
import { depthOf, isExpanded } from './outline-row.js';
import { isSuccessor } from './successors.js';
import type { Slot } from './surface.js';

/** What keyboard navigation needs to know of the rows on screen. */
export interface VisibleRows<T> {
  finder: RowFinder<T>;
  total: number;
  /** The first rendered row, the first visible one, and how many fit. */
  offset: number;
  first: number;
  page: number;
}

/** The row that the keys act on. It belongs to its item, wherever that goes. */
export class ActiveRow<T> {
  private mark: Bookmark<T> | undefined = undefined;
  private told: Bookmark<T> | undefined = undefined;
  /**
   * The position that is to become active once it is rendered. The next field is where the active row was last
   * rendered.
   */
  private wanted: number | undefined = undefined;
  private lastSeen: number | undefined = undefined;

  private readonly ancestors = new Ancestors<T>();

  get item(): T | undefined {
    return this.mark?.isPresent ? this.mark.item : undefined;
  }

  moveTo(index: number): void {
    this.wanted = index;
  }

  /** Call it for each changeset. If an ancestor of the active row was folded, that ancestor becomes active. */
  catchUp(rows: readonly Slot<T>[], offset: number): void {
    const { mark } = this;
    const successorAt =
      mark && mark.shownAt < 0 ? rows.findIndex(({ item }) => isSuccessor(item, mark.item)) : -1;
    if (successorAt >= 0) return this.moveTo(offset + successorAt);
    const folded = this.mark && !this.mark.isPresent ? this.ancestors.folded : undefined;
    if (!folded) return;
    this.ancestors.release(folded);
    this.mark = folded;
  }

  /**
   * Returns the active row's position among the rendered rows, or -1. If the row was removed while rendered, the next
   * row becomes active.
   */
  settle({ finder, offset, total }: VisibleRows<T>, isWaiting: boolean): number {
    const { mark, lastSeen } = this;
    const index = this.wanted ?? (mark && !mark.isPresent ? lastSeen : undefined);
    const shownAt = index === undefined ? -1 : Math.min(index, total - 1) - offset;
    const next = shownAt >= 0 && shownAt !== mark?.shownAt ? finder.mark(shownAt) : undefined;
    if (next || !isWaiting || (shownAt === mark?.shownAt && shownAt >= 0)) this.wanted = undefined;
    if (next) {
      mark?.release();
      this.mark = next;
    }
    const at = this.mark?.shownAt ?? -1;
    if (at >= 0) this.ancestors.follow(finder, at, this.mark!.item);
    this.lastSeen = at < 0 ? undefined : offset + at;
    return at;
  }

  /**
   * Calls `onActive` if another row is active. Call it once the rows are laid out, since the listener may edit them.
   */
  tell(options: ScrollerOptions<T>): void {
    const { mark, told } = this;
    this.told = mark;
    if (mark && mark !== told) options.onActive?.(mark.item);
  }

  /**
   * Handles a key. Returns the position to move to, true if the key was handled without a move, or undefined if the
   * list does not use the key.
   */
  press(
    key: string,
    { finder, total, offset, first, page }: VisibleRows<T>,
    options: ScrollerOptions<T>,
  ): number | true | undefined {
    const { mark } = this;
    const at = mark?.shownAt ?? -1;
    const index = offset + at;
    // The keys go on from a row that is still awaited; or, if the active row was scrolled away, from what shows.
    const isShowing = at >= 0 && index >= first - 1 && index <= first + page + 1;
    const step = (rows: number): number =>
      this.wanted !== undefined
        ? this.wanted + rows
        : isShowing
          ? index + rows
          : first + (Math.abs(rows) > 1 ? rows : 0);
    if (options.onToggle && ['ArrowRight', 'ArrowLeft', 'Enter'].includes(key)) {
      if (!isShowing) return key === 'Enter' ? undefined : first;
      const isOpen = isExpanded(mark!.item);
      if (isOpen !== undefined && key !== (isOpen ? 'ArrowRight' : 'ArrowLeft'))
        return (options.onToggle(mark!.item, !isOpen), true);
      if (key === 'ArrowLeft') return finder.ancestorsOf(at, depthOf).at(-1)?.index ?? true;
      return key === 'Enter' ? undefined : isOpen ? index + 1 : true;
    }
    const targets: Record<string, number> = {
      ArrowDown: step(1),
      ArrowUp: step(-1),
      PageDown: step(page),
      PageUp: step(-page),
      Home: 0,
      End: total,
    };
    return Object.hasOwn(targets, key) ? Math.max(0, Math.min(targets[key], total - 1)) : undefined;
  }
}
