import { ChangeDetectorRef, DestroyRef } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import type { ChangeSet, Connectable, VirtualRequest, WindowCutter } from 'deltaset';
import { Observable, Subject, filter, map, startWith, takeUntil, tap } from 'rxjs';
import { injectorFor } from './value-signal.js';
import { type ItemWindow, type WindowOptions, windowsOf } from './window-signal.js';

interface Range {
  start: number;
  end: number;
}

interface Viewer {
  viewChange: Observable<Range>;
}

/**
 * A `DataSource` of the CDK, which goes by shape. Importing that class would need Angular's compiler on a server.
 * @example
 * readonly rows: ViewportDataSource<Flight> = viewportDataSource(flights);
 */
export interface ViewportDataSource<T> {
  /** Gives arrays as long as the collection, in which only the viewer's range is filled. */
  connect(viewer: Viewer): Observable<readonly T[]>;
  disconnect(viewer: Viewer): void;
}

/** A table that is not virtual asks for rows up to `Number.MAX_VALUE`. */
const MOST_ROWS = 2 ** 30;

/**
 * A data source for `*cdkVirtualFor` and the CDK's or Material's table. It keeps only the range that they ask for.
 *
 * Cost: that of `virtualize`, plus O(range) a changeset. A table asks for all rows.
 * @param source As for `windowSignal`. Over a remote view, a row that has yet to arrive is undefined.
 * @example
 * readonly rows = viewportDataSource(flights, { comparer: byDelay });
 */
export function viewportDataSource<T>(
  source: Connectable<ChangeSet<T>> | WindowCutter<T>,
  options?: WindowOptions<NoInfer<T>>,
): ViewportDataSource<T> {
  const injector = injectorFor(viewportDataSource, options);
  const windowsFor = windowsOf('viewportDataSource', source, options?.comparer, injector);
  const host = injector.get(ChangeDetectorRef, null);
  const disconnected = new Subject<Viewer>();
  return {
    connect(viewer) {
      let isAsking = false;
      let last: ItemWindow<T> | undefined;
      const requests = new Observable<VirtualRequest>((subscriber) =>
        viewer.viewChange.pipe(startWith(rangeOf(viewer))).subscribe(({ start, end }) => {
          isAsking = true;
          subscriber.next({ offset: start, size: Math.max(0, Math.min(end - start, MOST_ROWS)) });
          isAsking = false;
        }),
      );
      return windowsFor(requests).pipe(
        map((window) => {
          // A virtual table hears of its own new range after we do, and renders the old one once more.
          const earlier = isAsking ? last : undefined;
          return spread((last = window), earlier);
        }),
        // The table hands a replaced item to its row without asking for a check.
        tap(() => host?.markForCheck()),
        takeUntil(disconnected.pipe(filter((each) => each === viewer))),
        takeUntilDestroyed(injector.get(DestroyRef)),
      );
    },
    disconnect: (viewer) => disconnected.next(viewer),
  };
}

/** `*cdkVirtualFor` tells a data source only of later ranges, and has no public way to ask for the present one. */
function rangeOf(viewer: Viewer): Range {
  return (viewer as { _renderedRange?: Range })._renderedRange ?? { start: 0, end: 0 };
}

/** An array that is first written far beyond its end stays sparse, so this does not cost the total. */
function spread<T>(window: ItemWindow<T>, earlier: ItemWindow<T> | undefined): readonly T[] {
  const { total } = window;
  if (window.items.length === total) return window.items;
  const rows: T[] = [];
  rows[total - 1] = undefined as T;
  for (const { items, offset } of earlier?.total === total ? [earlier, window] : [window])
    items.forEach((item, i) => (rows[offset + i] = item));
  return rows;
}
