import { type WindowCutter, cutIndex, isSameQuery, transaction } from 'deltaset';
import { Observable, ReplaySubject } from 'rxjs';

/** An index, the queries of a list on it, and the pending writes to lay over its rows, if any. */
export interface QueriedRows {
  readonly index: unknown;
  readonly queries: Observable<object>;
  readonly writes: unknown;
}

/** What of a query says which rows there are, and in which order. Folding a group or other totals keep the reader's place. */
const searchOf = ({ where, orderBy, by, groupOrderBy }: Record<string, unknown>): unknown[] => [
  where,
  orderBy,
  by,
  groupOrderBy,
];

/** @param onNewSearch Is called in one transaction with a query that has another search than the one before. */
export function cutQueried<T>(
  call: string,
  { index, queries, writes }: QueriedRows,
  onNewSearch: () => void,
): WindowCutter<T> {
  const latest = new ReplaySubject<object>(1);
  const cut = cutIndex<T>(call, index, latest, writes);
  return (requests) =>
    new Observable((subscriber) => {
      let search: unknown[] | undefined;
      const next = (query: object): void =>
        transaction(() => {
          const before = search;
          search = searchOf({ ...query });
          latest.next(query);
          if (before && !isSameQuery(before, search)) onNewSearch();
        });
      subscriber.add(queries.subscribe({ next, error: (error) => subscriber.error(error) }));
      return cut(requests).subscribe(subscriber);
    });
}
