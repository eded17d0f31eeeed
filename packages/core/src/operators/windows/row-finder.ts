import type { Delta } from '../../rows/passed/delta.js';
import type { RankedNeighbourhood } from '../../rows/kept/ranked-neighbourhood.js';
import { NO_ROW, type RowId } from '../../structures/column.js';

/**
 * One row of a `scrollWindow`'s input, wherever it goes. It stays the same row when its item is replaced.
 * @example
 * const active: Bookmark<Flight> | undefined = changeSet.finder.mark(5);
 */
export interface Bookmark<T> {
  /** The item it holds now, or held last. */
  readonly item: T;
  /** False for good once the row has left the input, or the bookmark was released. */
  readonly isPresent: boolean;
  /** Its position among the rows that show, or -1. O(size of the window). */
  readonly shownAt: number;
  /** Its position among all rows, or -1. O(log n) near the window, and O(n) far from it. */
  readonly index: number;
  /** Stops following the row. */
  release(): void;
}

/**
 * Finds rows of a `scrollWindow`'s input, as they are after its latest changeset. It serves while the subscription lasts.
 * @example
 * const index = changeSet.finder.findIndex((flight) => flight.id === 17);
 */
export interface RowFinder<T> {
  /** Follows the row at a position among those that show. The stream emits whenever that row changes or leaves. */
  mark(shownAt: number): Bookmark<T> | undefined;
  /** The position among all rows of the first item that passes a test, or -1. O(n). */
  findIndex(test: (item: T) => boolean): number;
  /**
   * The rows that a showing row stands under, outermost first: the nearest before it of each lesser depth.
   * The stream emits when one of them changes. O(depth) after `groupedRows` or `treeRows`; otherwise it walks back through a list.
   */
  ancestorsOf(shownAt: number, depthOf: (item: T) => number): { item: T; index: number }[];
  /** Follows the rows that `ancestorsOf` gives, but walks back through no more than 1,000. */
  markAncestors?(shownAt: number, depthOf: (item: T) => number): Bookmark<T>[];
  /**
   * After `groupedRows` or `treeRows`: a showing row's position, from 0, among those directly under the same row,
   * and how many they are. The stream emits when that changes. O(log n).
   */
  placeOf?(shownAt: number): { position: number; count: number } | undefined;
}

class RowBookmark<T> implements Bookmark<T> {
  constructor(
    private readonly finder: Finder<T>,
    readonly row: RowId,
    public item: T,
  ) {}

  get isPresent(): boolean {
    return this.finder.marks.has(this);
  }

  get shownAt(): number {
    return this.isPresent ? this.finder.neighbourhood.showing.indexOf(this.row) : -1;
  }

  get index(): number {
    return this.isPresent ? this.finder.neighbourhood.rankOf(this.row) : -1;
  }

  release(): void {
    this.finder.marks.delete(this);
  }
}

export class Finder<T> implements RowFinder<T> {
  readonly marks = new Set<RowBookmark<T>>();

  /** The ancestors that were asked for since the last changeset; and by parent, one of the places that were told. */
  private readonly watched = new Set<RowId>();
  private readonly places = new Map<RowId, { row: RowId; position: number; count: number }>();

  constructor(readonly neighbourhood: RankedNeighbourhood<T>) {}

  /** It is no data, so JSON leaves it out. */
  toJSON(): undefined {
    return undefined;
  }

  /** Says whether a marked row has changed. */
  update(delta: Delta<T>): boolean {
    let isNews = false;
    for (const row of this.watched) isNews ||= delta.updates && delta.indexOf(row) >= 0;
    for (const { row, position, count } of this.places.values()) {
      const place = delta.rows.has(row) ? delta.rows.sequence!.placeOf!(row) : undefined;
      isNews ||= place?.position !== position || place.count !== count;
    }
    for (const mark of this.marks) {
      const isGone = !delta.rows.has(mark.row);
      isNews ||= isGone || (delta.updates && delta.indexOf(mark.row) >= 0);
      if (isGone) mark.release();
      else mark.item = delta.rows.item(mark.row);
    }
    return isNews;
  }

  /** A changeset goes out, whose readers will ask again. */
  forget(): void {
    this.watched.clear();
    this.places.clear();
  }

  mark(shownAt: number): Bookmark<T> | undefined {
    const row = this.neighbourhood.showing[shownAt];
    return row === undefined ? undefined : this.follow(row);
  }

  markAncestors(shownAt: number, depthOf: (item: T) => number): Bookmark<T>[] {
    return this.rowsOver(shownAt, depthOf, 1000).map((row) => this.follow(row));
  }

  placeOf(shownAt: number): { position: number; count: number } | undefined {
    const { rows, comparer } = this.neighbourhood.ranking;
    const row = this.neighbourhood.showing[shownAt];
    // After a filter or in another order, the outline's own count would be wrong.
    if (row === undefined || comparer || !rows.sequence?.placeOf || rows.sequence.size !== rows.size)
      return undefined;
    const place = rows.sequence.placeOf(row);
    this.places.set(rows.parentOf!(row), { row, ...place });
    return place;
  }

  findIndex(test: (item: T) => boolean): number {
    const { ranking } = this.neighbourhood;
    let first = NO_ROW;
    for (const row of ranking.rows.members.toArray()) {
      if (test(ranking.rows.item(row)) && (first === NO_ROW || ranking.compare(row, first) < 0)) first = row;
    }
    return first === NO_ROW ? -1 : this.neighbourhood.rankOf(first);
  }

  ancestorsOf(shownAt: number, depthOf: (item: T) => number): { item: T; index: number }[] {
    const { neighbourhood } = this;
    return this.rowsOver(shownAt, depthOf).map((row) => {
      this.watched.add(row);
      return { item: neighbourhood.ranking.rows.item(row), index: neighbourhood.rankOf(row) };
    });
  }

  private follow(row: RowId): Bookmark<T> {
    const mark = new RowBookmark(this, row, this.neighbourhood.ranking.rows.item(row));
    this.marks.add(mark);
    return mark;
  }

  private rowsOver(shownAt: number, depthOf: (item: T) => number, reach = Infinity): RowId[] {
    const { neighbourhood } = this;
    const { rows, comparer } = neighbourhood.ranking;
    const { sequence, parentOf } = rows;
    const found: RowId[] = [];
    let row = neighbourhood.showing[shownAt];
    if (row === undefined || !sequence || comparer) return [];
    if (parentOf) {
      while ((row = parentOf(row)) !== NO_ROW) if (rows.has(row)) found.push(row);
    } else {
      for (
        let index = sequence.indexOf(row), depth = depthOf(rows.item(row));
        depth > 0 && index-- > 0 && reach-- > 0;
      ) {
        row = sequence.at(index);
        if (rows.has(row) && depthOf(rows.item(row)) < depth)
          depth = depthOf(rows.item(found[found.push(row) - 1]));
      }
    }
    return found.reverse();
  }
}
