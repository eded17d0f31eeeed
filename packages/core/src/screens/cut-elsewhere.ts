import type { Bookmark, RowFinder, WindowPosition } from '../changes/window-fields.js';
import type { ListChangeSet } from '../changes/change-set.js';
import type { ScrollChangeSet, ScrollRequest } from '../operators/windows/scroll-window.js';
import type { VirtualChangeSet } from '../operators/windows/virtualize.js';
import { type Row, type Rows, trackRows } from '../rows/boundary/track-rows.js';
import { type Observable, defer, map, tap } from 'rxjs';

type Shown<T> = Row<T, 'gone'>;

/**
 * Adapts a window that is cut elsewhere, such as on a server, to what `scrollWindow` gives. The shift is inferred from
 * a row that has stayed in the window, and the finder knows only the window's rows. A window that has its own finder,
 * as an index's does, is passed through.
 *
 * Cost: O(size) a changeset.
 * @example
 * const rows = cutElsewhere('VirtualList', (request$) => remote.view('rows', request$), request$);
 */
export function cutElsewhere<T, Request extends Pick<ScrollRequest, 'anchor'>>(
  call: string,
  cut: (requests: Observable<Request>) => Observable<ListChangeSet<T>>,
  requests: Observable<Request>,
): Observable<ScrollChangeSet<T>> {
  return defer(() => {
    const rows = trackRows<T, 'gone'>(call);
    const finder = new WindowFinder(rows);
    let anchor: ScrollRequest['anchor'];
    return cut(requests.pipe(tap((request) => (anchor = request?.anchor)))).pipe(
      map((changeSet) => {
        const { window } = changeSet as VirtualChangeSet<T>;
        if (!window)
          throw new TypeError(`${call}: the function must give a window, as virtualize or scrollWindow does`);
        if ('finder' in changeSet && isFinder(changeSet.finder)) return changeSet as ScrollChangeSet<T>;
        const [before, { offset }] = [rows.toArray(), finder.window];
        rows.apply(changeSet);
        const [displaced, replaced] = [new Set<Shown<T>>(), new Set<Shown<T>>()];
        for (const { row, reason, moved } of rows.take()) {
          if (reason === 'remove') row.state = 'gone';
          if (reason === 'remove' || moved) displaced.add(row);
          else if (reason === 'replace') replaced.add(row);
        }
        finder.window = window;
        if (typeof anchor !== 'number') return { ...changeSet, window, shift: 0, finder };
        const stayed = [...before.slice(Math.max(0, anchor - offset)), ...before].filter(
          (row) => !displaced.has(row),
        );
        const witness = stayed.find((row) => !replaced.has(row)) ?? stayed[0];
        const shift = witness ? window.offset + rows.indexOf(witness) - offset - before.indexOf(witness) : 0;
        anchor += shift;
        return { ...changeSet, window, shift, finder };
      }),
    );
  });
}

/** A copy of a finder has lost its methods, and one that has passed a `transform` gives items that cannot be rendered. */
function isFinder(given: unknown): boolean {
  const finder = given as Partial<RowFinder<unknown>> | undefined;
  return typeof finder?.mark === 'function' && !finder.isOfOtherItems;
}

/** Finds only the rows of the window, and the headers above it that the window names. */
class WindowFinder<T> implements RowFinder<T> {
  // It travels in changesets, and `structuredClone` would fail on any field that is not private in this way.
  readonly #rows: Rows<T, 'gone'>;
  #window: WindowPosition = { offset: 0, size: 0, total: 0 };

  constructor(rows: Rows<T, 'gone'>) {
    this.#rows = rows;
  }

  get window(): WindowPosition {
    return this.#window;
  }

  set window(window: WindowPosition) {
    this.#window = window;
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

  mark(shownAt: number): Bookmark<T> | undefined {
    const rows = this.#rows;
    if (shownAt < 0 || shownAt >= rows.size) return undefined;
    const row = rows.at(shownAt);
    const offset = (): number => this.offset;
    return {
      get item() {
        return row.item;
      },
      get isPresent() {
        return row.state !== 'gone';
      },
      get shownAt() {
        return this.isPresent ? rows.indexOf(row) : -1;
      },
      get index() {
        return this.isPresent ? offset() + this.shownAt : -1;
      },
      release() {},
    };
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
