import {
  type Bookmark,
  type Row,
  type RowFinder,
  type ScrollChangeSet,
  type ScrollRequest,
  type VirtualChangeSet,
  type WindowCutter,
  trackRows,
} from 'deltaset';
import { type Observable, defer, filter, map } from 'rxjs';

/**
 * What `scrollWindow` tells, as far as a window alone shows it: the shift is that of a row which has stayed in the
 * window, and rows outside it are not known. A window that comes with a finder, as an index's does, tells it all itself.
 */
export function cutElsewhere<T>(
  cut: WindowCutter<T>,
  requests: Observable<ScrollRequest>,
): Observable<ScrollChangeSet<T>> {
  return defer(() => {
    const rows = trackRows<T, 'gone'>('renderVirtualList');
    let [offset, asked] = [0, ''];
    let anchor: ScrollRequest['anchor'];
    const finder: RowFinder<T> = {
      mark: (shownAt) => (shownAt >= 0 && shownAt < rows.size ? bookmark(rows.at(shownAt)) : undefined),
      findIndex(test) {
        const shownAt = rows.toArray().findIndex(({ item }) => test(item));
        return shownAt < 0 ? -1 : offset + shownAt;
      },
      ancestorsOf(shownAt, depthOf) {
        const found: { item: T; index: number }[] = [];
        for (let at = shownAt - 1, depth = depthOf(rows.at(shownAt).item); at >= 0; at--) {
          const { item } = rows.at(at);
          if (depthOf(item) >= depth) continue;
          depth = depthOf(item);
          found.unshift({ item, index: offset + at });
        }
        return found;
      },
    };
    const bookmark = (row: Row<T, 'gone'>): Bookmark<T> => ({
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
        return this.isPresent ? offset + this.shownAt : -1;
      },
      release() {},
    });
    const distinct = requests.pipe(
      filter((request) => ((anchor = request.anchor), asked !== (asked = JSON.stringify(request)))),
    );
    return cut(distinct).pipe(
      map((changeSet) => {
        const { window } = changeSet as VirtualChangeSet<T>;
        if (!window)
          throw new TypeError(
            'renderVirtualList: the function must give a window, as virtualize or scrollWindow does',
          );
        if ('finder' in changeSet && isFinder(changeSet.finder)) {
          asked = '';
          return changeSet as ScrollChangeSet<T>;
        }
        const before = rows.toArray();
        rows.apply(changeSet);
        const displaced = new Set<Row<T, 'gone'>>();
        for (const { row, reason, moved } of rows.take()) {
          if (reason === 'remove') row.state = 'gone';
          if (reason === 'remove' || moved || reason === 'replace') displaced.add(row);
        }
        const from = typeof anchor === 'number' ? Math.max(0, anchor - offset) : 0;
        const witness = [...before.slice(from), ...before].find((row) => !displaced.has(row));
        const shift =
          witness && typeof anchor === 'number'
            ? window.offset + rows.indexOf(witness) - offset - before.indexOf(witness)
            : 0;
        offset = window.offset;
        // The other side may have moved its window, so even the same request would be news to it.
        asked = '';
        return { ...changeSet, window, shift, finder };
      }),
    );
  });
}

const isFinder = (finder: unknown): boolean =>
  typeof (finder as Partial<RowFinder<unknown>> | undefined)?.mark === 'function';
