import type { Bookmark, RowFinder } from 'deltaset';
import { Ancestors } from './ancestors.js';
import type { ScrollerOptions } from './options.js';
import { depthOf, isExpanded } from './outline-row.js';

/** What shows, as the keys need to know it. */
export interface Sight<T> {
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
  /** A position that is to become active once it is rendered; and the last one at which the active row was. */
  private wanted: number | undefined = undefined;
  private lastSeen: number | undefined = undefined;

  private readonly ancestors = new Ancestors<T>();

  get item(): T | undefined {
    return this.mark?.isPresent ? this.mark.item : undefined;
  }

  moveTo(index: number): void {
    this.wanted = index;
  }

  /** Call it for each changeset. If a row that it stood under was folded, that one is active. */
  catchUp(): void {
    const folded = this.mark && !this.mark.isPresent ? this.ancestors.folded : undefined;
    if (!folded) return;
    this.ancestors.release(folded);
    this.mark = folded;
  }

  /** Its position among the rendered rows, or -1. If it was removed from among them, the next takes its place. */
  settle({ finder, offset, total }: Sight<T>, isWaiting: boolean): number {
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

  /** Call it once the rows are laid out, since the listener may edit them. */
  tell(options: ScrollerOptions<T>): void {
    const { mark, told } = this;
    this.told = mark;
    if (mark && mark !== told) options.onActive?.(mark.item);
  }

  /** The position that a key leads to; true if it has done something else; undefined if it is not one of ours. */
  press(
    key: string,
    { finder, total, offset, first, page }: Sight<T>,
    options: ScrollerOptions<T>,
  ): number | true | undefined {
    const { mark } = this;
    const at = mark?.shownAt ?? -1;
    const index = offset + at;
    // If the active row was scrolled away, the keys go on from what shows.
    const isShowing = at >= 0 && index >= first - 1 && index <= first + page + 1;
    const step = (rows: number): number =>
      isShowing ? index + rows : first + (Math.abs(rows) > 1 ? rows : 0);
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
