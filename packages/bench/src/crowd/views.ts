import {
  type KeyCount,
  type CacheChangeSet,
  type ListChangeSet,
  type SourceCache,
  filter,
  transform,
  virtualize,
} from 'deltaset';
import { type Observable, map } from 'rxjs';
import { type NotedRow, indexOf } from '../indexed/data.js';
import { byDelay, inCodes, inNotes, queryOf } from '../indexed/windows.js';

/** `at` is when the edit that brought the row into its window was due. */
export type StampedRow = NotedRow & { at: number };

export type CrowdViews = {
  rows(search: Observable<string>): Observable<ListChangeSet<StampedRow>>;
  count(search: Observable<string>): Observable<number>;
  labels(search: Observable<string>): Observable<CacheChangeSet<KeyCount<string>, string>>;
  unindexed(search: Observable<string>): Observable<ListChangeSet<NotedRow>>;
  all(): Observable<CacheChangeSet<NotedRow, string>>;
};

/** @param dueAt When the latest edit was due. */
export function crowdViews(source: SourceCache<NotedRow, string>, dueAt: () => number): CrowdViews {
  const index = indexOf(source);
  const whereOf = (search: Observable<string>): Observable<ReturnType<typeof inNotes>['where']> =>
    search.pipe(map((text) => inNotes(text).where));
  return {
    rows: (search) =>
      index
        .window(search.pipe(map((text) => queryOf(inNotes(text)))))
        .pipe(transform((row) => ({ ...row, at: dueAt() }))),
    count: (search) => index.count(whereOf(search)),
    labels: (search) => index.countBy('labels', whereOf(search)),
    unindexed: (search) =>
      source
        .connect()
        .pipe(
          filter(search.pipe(map((text) => inCodes(text.slice(0, 2)).test))),
          virtualize({ offset: 0, size: 40 }, byDelay),
        ),
    all: () => source.connect(),
  };
}
