import type { Bookmark, RowFinder } from 'deltaset';
import { depthOf, isExpanded } from './outline-row.js';

/** Follows a row's ancestors, so that if one of them is folded, that ancestor can take the hidden row's place. */
export class Ancestors<T> {
  marks: readonly Bookmark<T>[] = [];
  private row: T | undefined = undefined;

  /** The outermost ancestor that is folded now. */
  get folded(): Bookmark<T> | undefined {
    return this.marks.find(({ isPresent, item }) => isPresent && isExpanded(item) === false);
  }

  /**
   * Follows the ancestors of another row.
   * @param row The item at that position. Grouped and tree rows are replaced when their ancestors change, so the same
   * item has the same ancestors.
   */
  follow(finder: RowFinder<T>, shownAt: number, row: T | undefined): void {
    if (row === this.row) return;
    this.release();
    this.row = row;
    const marks = depthOf(row) > 0 ? (finder.markAncestors?.(shownAt, depthOf) ?? []) : [];
    // Rows that belong to no outline may have a `depth` too, so only open ancestors count.
    this.marks = marks.filter((mark) => isExpanded(mark.item) || void mark.release());
  }

  /**
   * Stops following the ancestors.
   * @param kept An ancestor whose bookmark the caller takes over. The ancestors above it are still followed.
   */
  release(kept?: Bookmark<T>): void {
    const count = kept ? this.marks.indexOf(kept) : 0;
    for (const mark of this.marks.slice(count)) if (mark !== kept) mark.release();
    this.marks = this.marks.slice(0, count);
    this.row = undefined;
  }
}
