import { type Bookmark, KEY_OF, type RowFinder, type WindowPosition } from '../changes/window-fields.js';
import type { Row, Rows } from '../rows/boundary/track-rows.js';
import { hasSameContent } from '../values/same-content.js';

export type Shown<T> = Row<T, never>;

/** What a changeset has done to a window's rows. */
export interface WindowEdit<T> {
  readonly window: WindowPosition;
  readonly shift: number;
  /** The rows from before it, and those that have come and gone. */
  readonly before: readonly Shown<T>[];
  readonly added: readonly Shown<T>[];
  readonly removed: ReadonlySet<Shown<T>>;
}

/** Follows a row of the window. While the row is out of sight, it keeps the item and the position that it last knew. */
class WindowBookmark<T> implements Bookmark<T> {
  /** Set while the row is out of sight: its last known position, or -1 if an edit has moved it. */
  awayAt: number | undefined = undefined;

  constructor(
    public row: Shown<T>,
    private readonly rows: Rows<T, never>,
    private readonly marks: Set<WindowBookmark<T>>,
    private readonly offset: () => number,
  ) {}

  get item(): T {
    return this.row.item;
  }

  get isPresent(): boolean {
    return this.marks.has(this);
  }

  get shownAt(): number {
    return this.isPresent && this.awayAt === undefined ? this.rows.indexOf(this.row) : -1;
  }

  get index(): number {
    return this.isPresent ? (this.awayAt ?? this.offset() + this.shownAt) : -1;
  }

  release(): void {
    this.marks.delete(this);
  }
}

/** Finds only the rows of the window, and the headers above it that the window names. */
export class WindowFinder<T> implements RowFinder<T> {
  // It travels in changesets, and `structuredClone` would fail on any field that is not private in this way.
  readonly #rows: Rows<T, never>;
  readonly #marks = new Set<WindowBookmark<T>>();
  #window: WindowPosition = { offset: 0, size: 0, total: 0 };

  constructor(rows: Rows<T, never>) {
    this.#rows = rows;
  }

  get window(): WindowPosition {
    return this.#window;
  }

  get knowsOnlyWindow(): boolean {
    return this.#window.ancestors === undefined;
  }

  private get offset(): number {
    return this.#window.offset;
  }

  toJSON(): undefined {
    return undefined;
  }

  /**
   * Catches up with a changeset. A row that has left the window is taken for removed if the total has shrunk and its place
   * is still in sight. Otherwise it is awaited, and known again by its key, or for want of one by its content.
   */
  update({ window, shift, before, added, removed }: WindowEdit<T>): void {
    const { offset, total } = this.#window;
    const keyOf = window[KEY_OF];
    const isSameRow = (a: T, b: T): boolean => hasSameContent(keyOf ? keyOf(a) : a, keyOf ? keyOf(b) : b);
    this.#window = window;
    for (const mark of this.#marks) {
      const hasLeft = mark.awayAt === undefined && removed.has(mark.row);
      if (!hasLeft && mark.awayAt === undefined) continue;
      const back = added.find(({ item }) => isSameRow(item, mark.item));
      if (back) {
        [mark.row, mark.awayAt] = [back, undefined];
      } else if (hasLeft) {
        const at = before.indexOf(mark.row);
        const index = offset + at + shift;
        const hasWindowStayed = window.offset === offset + shift && at < window.size;
        const isPlaceInSight =
          hasWindowStayed || (index >= window.offset && index < window.offset + window.size);
        if (isPlaceInSight && window.total < total) mark.release();
        else mark.awayAt = isPlaceInSight && window.total === total ? -1 : index;
      } else if (mark.awayAt! >= 0) {
        mark.awayAt = Math.max(0, mark.awayAt! + shift);
      }
    }
  }

  mark(shownAt: number): Bookmark<T> | undefined {
    const rows = this.#rows;
    if (shownAt < 0 || shownAt >= rows.size) return undefined;
    const mark = new WindowBookmark(rows.at(shownAt), rows, this.#marks, () => this.offset);
    this.#marks.add(mark);
    return mark;
  }

  findIndex(test: (item: T) => boolean): number {
    const shownAt = this.#rows.toArray().findIndex(({ item }) => test(item));
    return shownAt < 0 ? -1 : this.offset + shownAt;
  }

  ancestorsOf(shownAt: number, depthOf: (item: T) => number): { item: T; index: number }[] {
    const found: { item: T; index: number }[] = [];
    const above = (this.#window.ancestors ?? []) as { item: T; index: number }[];
    let depth = depthOf(this.#rows.at(shownAt).item);
    for (let at = shownAt - 1; depth > 0 && at >= -above.length; at--) {
      const row = at >= 0 ? { item: this.#rows.at(at).item, index: this.offset + at } : above.at(at)!;
      if (depthOf(row.item) >= depth) continue;
      depth = depthOf(row.item);
      found.unshift(row);
    }
    return found;
  }

  markAncestors(shownAt: number, depthOf: (item: T) => number): Bookmark<T>[] {
    return this.ancestorsOf(shownAt, depthOf).flatMap(({ index }) => this.mark(index - this.offset) ?? []);
  }
}
