import { ChangeDetectorRef, DestroyRef } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import type { ChangeSet, Connectable, WindowCutter } from 'deltaset';
import { type Observable, Subject, filter, map, startWith, takeUntil, tap } from 'rxjs';
import { injectorFor } from './value-signal.js';
import { type ItemWindow, type WindowOptions, windowsOf } from './window-signal.js';

interface Viewer {
  viewChange: Observable<{ start: number; end: number }>;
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
      const requests = viewer.viewChange.pipe(
        startWith({ start: 0, end: 0 }),
        map(({ start, end }) => ({ offset: start, size: Math.max(0, Math.min(end - start, MOST_ROWS)) })),
      );
      return windowsFor(requests).pipe(
        map(spread),
        // The table hands a replaced item to its row without asking for a check.
        tap(() => host?.markForCheck()),
        takeUntil(disconnected.pipe(filter((each) => each === viewer))),
        takeUntilDestroyed(injector.get(DestroyRef)),
      );
    },
    disconnect: (viewer) => disconnected.next(viewer),
  };
}

/** An array that is first written far beyond its end stays sparse, so this does not cost the total. */
function spread<T>({ items, offset, total }: ItemWindow<T>): readonly T[] {
  if (items.length === total) return items;
  const rows: T[] = [];
  rows[total - 1] = undefined as T;
  items.forEach((item, i) => (rows[offset + i] = item));
  return rows;
}
