import { SourceCache, asObservableList, filter, virtualize } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import type { Row } from '../rows.js';
import { type LiveTable, ORDERS, type Query, type TableView, WINDOW, searchFor } from './table.js';

export function openView(
  source: SourceCache<Row, string>,
  query: Query,
): TableView & { read(): readonly Row[] } {
  const search = new BehaviorSubject(searchFor(query.search));
  const order = new BehaviorSubject(ORDERS[query.column]);
  const request = new BehaviorSubject({ offset: query.offset, size: WINDOW });
  const view = asObservableList(source.connect().pipe(filter(search), virtualize(request, order)));
  return {
    steer(next) {
      if (next.search !== query.search) search.next(searchFor(next.search));
      if (next.column !== query.column) order.next(ORDERS[next.column]);
      if (next.offset !== query.offset) request.next({ offset: next.offset, size: WINDOW });
      query = next;
    },
    read: () => view.items,
    close: () => view.dispose(),
  };
}

export function load(rows: readonly Row[]): LiveTable {
  const source = new SourceCache((row: Row) => row.key, rows);
  return {
    jumps: true,
    open: (query) => openView(source, query),
    replace: (edits) => source.addOrUpdateMany(edits),
    close: () => source.dispose(),
  };
}
