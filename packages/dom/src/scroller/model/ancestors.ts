import type { Bookmark, RowFinder } from 'deltaset';
import { depthOf, isExpanded } from './outline-row.js';

/** Follows the rows that one row stands under, to know where it has gone if one of them is folded. */
export class Ancestors<T> {
  marks: readonly Bookmark<T>[] = [];
  private row: T | undefined = undefined;

  /** The outermost that is folded now. */
  get folded(): Bookmark<T> | undefined {
    return this.marks.find(({ isPresent, item }) => isPresent && isExpanded(item) === false);
  }

  /** @param row The item at that position. Among grouped or tree rows, one that gets other ancestors is replaced. */
  follow(finder: RowFinder<T>, shownAt: number, row: T | undefined): void {
    if (row === this.row) return;
    this.release();
    this.row = row;
    const marks = depthOf(row) > 0 ? (finder.markAncestors?.(shownAt, depthOf) ?? []) : [];
    // Rows that are no outline may have such fields too.
    this.marks = marks.filter((mark) => isExpanded(mark.item) || void mark.release());
  }

  /** @param kept One that the caller takes over, with those above it still followed. */
  release(kept?: Bookmark<T>): void {
    const count = kept ? this.marks.indexOf(kept) : 0;
    for (const mark of this.marks.slice(count)) if (mark !== kept) mark.release();
    this.marks = this.marks.slice(0, count);
    this.row = undefined;
  }
}
