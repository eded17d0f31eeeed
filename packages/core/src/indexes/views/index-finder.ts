import type { Bookmark, RowFinder } from '../../operators/windows/row-finder.js';
import type { RowId } from '../../structures/column.js';

/** What a finder asks of its window. */
export interface Findable<T> {
  /** The row at a position among those that show, if any; and the reverse, or -1. */
  rowAt(shownAt: number): RowId | undefined;
  shownAt(row: RowId): number;
  rankOf(row: RowId): number;
  itemOf(row: RowId): T;
  /** The first of the matches whose item passes a test. */
  first(test: (item: T) => boolean): RowId | undefined;
  /** Says that a row is followed from now on. */
  followed(): void;
}

export class IndexBookmark<T> implements Bookmark<T> {
  /** Whether an edit has touched its row since the window last emitted; and whether one has removed it. */
  isTouched = false;
  isRemoved = false;

  constructor(
    private readonly finder: IndexFinder<T>,
    public row: RowId,
    public item: T,
  ) {}

  get isPresent(): boolean {
    return this.finder.marks.includes(this);
  }

  get shownAt(): number {
    return this.isPresent ? this.finder.window.shownAt(this.row) : -1;
  }

  get index(): number {
    return this.isPresent ? this.finder.window.rankOf(this.row) : -1;
  }

  release(): void {
    this.finder.marks = this.finder.marks.filter((mark) => mark !== this);
  }
}

/** It finds only rows that match the window's query. */
export class IndexFinder<T> implements RowFinder<T> {
  marks: IndexBookmark<T>[] = [];

  constructor(readonly window: Findable<T>) {}

  mark(shownAt: number): Bookmark<T> | undefined {
    const row = this.window.rowAt(shownAt);
    if (row === undefined) return undefined;
    this.marks = [...this.marks, new IndexBookmark(this, row, this.window.itemOf(row))];
    this.window.followed();
    return this.marks.at(-1);
  }

  findIndex(test: (item: T) => boolean): number {
    const row = this.window.first(test);
    return row === undefined ? -1 : this.window.rankOf(row);
  }

  /** An index's rows stand under none. */
  ancestorsOf(): never[] {
    return [];
  }

  /** It is no data, so JSON leaves it out. */
  toJSON(): undefined {
    return undefined;
  }
}
