import type { Bookmark, RowFinder } from '../../changes/window-fields.js';
import type { RowId } from '../../structures/column.js';
import type { ScrollableRows } from './ranked-rows.js';

/** `markAncestors` looks back through no more rows than this. */
const MOST_ROWS_BACK = 1000;

interface FinderWindow {
  readonly showing: readonly RowId[];
  rankOf(row: RowId): number;
}

class RowBookmark<T> implements Bookmark<T> {
  constructor(
    private readonly finder: Finder<T>,
    private readonly window: FinderWindow,
    public row: RowId,
    public item: T,
  ) {}

  get isPresent(): boolean {
    return this.finder.marks.includes(this);
  }

  get shownAt(): number {
    return this.isPresent ? this.window.showing.indexOf(this.row) : -1;
  }

  get index(): number {
    return this.isPresent ? this.window.rankOf(this.row) : -1;
  }

  release(): void {
    this.finder.release(this);
  }
}

/** The finder of a scrolling window. It remembers what it has been asked, so that the window emits when an answer changes. */
export class Finder<T> implements RowFinder<T> {
  // It travels in changesets, and `structuredClone` would fail on any field that is not private in this way.
  readonly #window: FinderWindow;
  readonly #rows: ScrollableRows<T>;
  #marks: readonly RowBookmark<T>[] = [];
  /** Since the last changeset: the ancestors that were asked for; and by parent, one of the places that were given. */
  #ancestors: Set<RowId> | undefined = undefined;
  #places: Map<RowId, { row: RowId; position: number; count: number }> | undefined = undefined;

  constructor(window: FinderWindow, rows: ScrollableRows<T>) {
    this.#window = window;
    this.#rows = rows;
  }

  get marks(): readonly RowBookmark<T>[] {
    return this.#marks;
  }

  release(mark: RowBookmark<T>): void {
    this.#marks = this.#marks.filter((each) => each !== mark);
  }

  mark(shownAt: number): Bookmark<T> | undefined {
    const row = this.#window.showing[shownAt];
    return row === undefined ? undefined : this.follow(row);
  }

  idAt(shownAt: number): string | undefined {
    return this.#rows.idOf?.(this.#window.showing[shownAt]);
  }

  findIndex(test: (item: T) => boolean): number {
    const row = this.#rows.findFirst(test);
    return row === undefined ? -1 : this.#window.rankOf(row);
  }

  ancestorsOf(shownAt: number, depthOf: (item: T) => number): { item: T; index: number }[] {
    return this.rowsOver(shownAt, depthOf, Infinity).map((row) => {
      (this.#ancestors ??= new Set()).add(row);
      return { item: this.#rows.item(row), index: this.#window.rankOf(row) };
    });
  }

  markAncestors(shownAt: number, depthOf: (item: T) => number): Bookmark<T>[] {
    return this.rowsOver(shownAt, depthOf, MOST_ROWS_BACK).map((row) => this.follow(row));
  }

  placeOf(shownAt: number): { position: number; count: number } | undefined {
    const row = this.#window.showing[shownAt];
    const place = row === undefined ? undefined : this.#rows.placeOf?.(row);
    if (!place) return undefined;
    const { parent, position, count } = place;
    (this.#places ??= new Map()).set(parent, { row, position, count });
    return { position, count };
  }

  /** It is no data, so JSON leaves it out. */
  toJSON(): undefined {
    return undefined;
  }

  /** Catches up with the latest edit, and says whether that changes any of its answers. */
  update(): boolean {
    const rows = this.#rows;
    const ancestors = this.#ancestors;
    const places = this.#places;
    let isNews = false;
    if (ancestors) for (const row of ancestors) isNews ||= rows.isUpdated(row);
    if (places) {
      for (const { row, position, count } of places.values()) {
        const place = rows.placeOf!(row);
        isNews ||= place?.position !== position || place.count !== count;
      }
    }
    for (const mark of this.marks) {
      const isGone = rows.fateOf(mark.row) === 'gone';
      isNews ||= isGone || rows.isUpdated(mark.row);
      if (isGone) mark.release();
      else mark.item = rows.item(mark.row);
    }
    return isNews;
  }

  /** A changeset goes out, whose readers will ask again. */
  forgetAnswers(): void {
    this.#ancestors = this.#places = undefined;
  }

  private follow(row: RowId): Bookmark<T> {
    const mark = new RowBookmark(this, this.#window, row, this.#rows.item(row));
    this.#marks = [...this.marks, mark];
    this.#rows.onFollow?.();
    return mark;
  }

  private rowsOver(shownAt: number, depthOf: (item: T) => number, reach: number): RowId[] {
    const row = this.#window.showing[shownAt];
    return row === undefined ? [] : (this.#rows.ancestorsOf?.(row, depthOf, reach) ?? []);
  }
}
