import type { RowFinder } from '../changes/window-fields.js';
import type { ListChangeSet } from '../changes/change-set.js';
import type { ScrollChangeSet, ScrollRequest } from '../operators/windows/scroll-window.js';
import type { VirtualChangeSet } from '../operators/windows/virtualize.js';
import { trackRows } from '../rows/boundary/track-rows.js';
import { type Observable, defer, map, tap } from 'rxjs';
import { type Shown, WindowFinder } from './window-finder.js';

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
    const rows = trackRows<T, never>(call);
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
        const changes = rows.take();
        const rowsThat = (test: (change: (typeof changes)[number]) => boolean): Set<Shown<T>> =>
          new Set(changes.filter(test).map(({ row }) => row));
        const removed = rowsThat(({ reason }) => reason === 'remove');
        let shift = 0;
        if (typeof anchor === 'number') {
          const [moved, replaced] = [
            rowsThat(({ moved }) => moved),
            rowsThat(({ reason }) => reason === 'replace'),
          ];
          const stayed = [...before.slice(Math.max(0, anchor - offset)), ...before].filter(
            (row) => !removed.has(row) && !moved.has(row),
          );
          const witness = stayed.find((row) => !replaced.has(row)) ?? stayed[0];
          if (witness) shift = window.offset + rows.indexOf(witness) - offset - before.indexOf(witness);
          anchor += shift;
        }
        finder.update({
          window,
          shift,
          before,
          removed,
          added: [...rowsThat(({ reason }) => reason === 'add')],
        });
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
