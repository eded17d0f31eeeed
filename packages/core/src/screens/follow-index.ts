import { type Observable, combineLatest, distinctUntilChanged, map, shareReplay, switchMap } from 'rxjs';
import { internalsOf } from '../indexes/index-internals.js';
import { keepOpen } from '../operators/feeds/keep-open.js';
import type { WindowCutter } from '../operators/windows/virtualize.js';
import type { ListChangeSet } from '../changes/change-set.js';
import { IS_OUTDATED } from '../changes/window-fields.js';
import type { Aggregate } from '../indexes/queries/group-query.js';
import { type ScrollRequest, scrollWindow } from '../operators/windows/scroll-window.js';
import { derive } from '../propagation/derive.js';
import { type AnyQuery, checkIndex, cutIndex } from './cut-index.js';
import { followWindow } from './follow-window.js';
import { isSameQuery } from './same-query.js';
import type { AggregateResult, WindowResult } from './screen-types.js';

const requestOf = ({ offset = 0, size, anchor }: AnyQuery): ScrollRequest => ({
  offset,
  size: size!,
  anchor,
});
const withoutRequest = ({ offset: _, size: __, anchor: ___, ...rest }: AnyQuery): object => rest;

/**
 * A window of an index as the framework bindings give it. A query with `by` gives grouped rows.
 *
 * Cost: that of the query, plus O(size) a changeset.
 * @example
 * followRows('useWindow', issues, query$, undefined).subscribe(({ items }) => render(items));
 */
export function followRows<T>(
  call: string,
  index: unknown,
  queries: Observable<AnyQuery>,
  writes: unknown,
): Observable<WindowResult<T>> {
  const source = checkIndex(call, index);
  const inOwnOrder: WindowCutter<T> = (requests) =>
    source.connect().pipe(keepOpen(), scrollWindow(requests)) as Observable<ListChangeSet<T>>;
  const latest = queries.pipe(shareReplay({ bufferSize: 1, refCount: true }));
  const byQuery = cutIndex<T>(call, index, latest.pipe(map(withoutRequest)), writes);
  // Like any collection, a local index that is asked for positions alone gives its rows in their order of arrival.
  const mayBeCollection = writes === undefined && internalsOf(index)!.estimate !== undefined;
  return latest.pipe(
    map((query) => mayBeCollection && !isQuery(query)),
    distinctUntilChanged(),
    switchMap((isCollection) =>
      followWindow(isCollection ? inOwnOrder : byQuery, latest.pipe(map(requestOf))),
    ),
  );
}

/**
 * Whether a request for a window says more than which positions it wants.
 *
 * Cost: O(1).
 * @example
 * isQuery({ where: { status: 'todo' }, size: 20 }); // true
 */
export function isQuery(request: object): boolean {
  return Object.keys(request).some((name) => !['offset', 'size', 'anchor', 'comparer'].includes(name));
}

/**
 * The same for `groupBy`.
 *
 * Cost: that of the query, plus O(groups that it gives) a changeset.
 * @example
 * followGroups('useGroups', issues, query$).subscribe(({ items }) => draw(items));
 */
export function followGroups<Group>(
  call: string,
  index: unknown,
  queries: Observable<AnyQuery>,
): Observable<WindowResult<Group>> {
  const source = checkIndex(call, index);
  const rest = queries.pipe(map(withoutRequest), distinctUntilChanged<object>(isSameQuery));
  const cut = (requests: Observable<ScrollRequest>): Observable<ListChangeSet<Group>> => {
    const asked = combineLatest([rest, requests], (query, request) => ({ ...query, ...request }));
    return source.groupBy(asked as never) as Observable<never>;
  };
  return followWindow(cut, queries.pipe(map(requestOf)));
}

/**
 * The same for `aggregate`.
 *
 * Cost: that of the query.
 * @example
 * followAggregate('useAggregate', issues, query$).subscribe(({ count }) => show(count));
 */
export function followAggregate<Totals>(
  call: string,
  index: unknown,
  queries: Observable<AnyQuery>,
): Observable<AggregateResult<Totals>> {
  const results = checkIndex(call, index).aggregate(queries.pipe(distinctUntilChanged(isSameQuery)) as never);
  return derive<AggregateResult<Totals>>(call, (operation) => {
    let latest: (Aggregate<unknown> & { [IS_OUTDATED]?: Observable<boolean> }) | undefined;
    let told: { result: unknown; isOutdated: boolean } | undefined;
    let [isOutdated, isListening] = [false, false];
    operation.listen(results, (result) => (latest = result), { keepsOpen: true });
    return () => {
      if (latest?.[IS_OUTDATED] && !isListening) {
        isListening = true;
        operation.listen(latest[IS_OUTDATED], (value) => (isOutdated = value));
      }
      return () => {
        if (!latest || (told?.result === latest && told.isOutdated === isOutdated)) return;
        told = { result: latest, isOutdated };
        operation.emit({
          count: latest.count,
          totals: latest.totals as Totals,
          ...(isOutdated && { isOutdated }),
        });
      };
    };
  });
}

/**
 * A result that has every total of a query. Those that it lacks, as it answers no query yet or an earlier one, are those
 * of no rows.
 *
 * Cost: O(totals).
 * @example
 * const shown = withAllTotals({ count: 0, totals: {}, isLoading: true }, query);
 */
export function withAllTotals<Totals>(
  result: AggregateResult<unknown>,
  query: AnyQuery,
): AggregateResult<Totals> {
  const lacking = Object.entries(query.totals ?? {}).filter(
    ([name]) => !Object.hasOwn(result.totals as object, name),
  );
  if (lacking.length === 0) return result as AggregateResult<Totals>;
  const ofNothing = lacking.map(([name, total]) => [name, total?.sum || total?.distinct ? 0 : undefined]);
  return { ...result, totals: { ...(result.totals as object), ...Object.fromEntries(ofNothing) } };
}
