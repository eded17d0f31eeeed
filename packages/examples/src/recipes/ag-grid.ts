import type { GridApi } from 'ag-grid-community';
import { type CacheChangeSet, itemChanges } from 'deltaset';
import type { Observable, Subscription } from 'rxjs';

/** The grid starts empty, and its `getRowId` gives each item's key. It does the sorting. */
export function feedGrid<T, K>(grid: GridApi<T>, rows: Observable<CacheChangeSet<T, K>>): Subscription {
  return rows.pipe(itemChanges('add', 'remove', 'replace', 'refresh')).subscribe((changes) => {
    const items = (...reasons: string[]): T[] =>
      changes.filter(({ reason }) => reasons.includes(reason)).map(({ item }) => item);
    grid.applyTransaction({
      add: items('add'),
      remove: items('remove'),
      update: items('replace', 'refresh'),
    });
  });
}
