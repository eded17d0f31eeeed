// The screens folder holds what the bindings for React, Angular and the DOM share, as internal exports. It treats a local
// and a remote index alike, and passes a query on only when it differs from the one before.
import { type Observable, combineLatest, defer, distinctUntilChanged, filter, map, tap } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { ListChangeSet } from '../changes/change-set.js';
import type { WindowFields } from '../changes/window-fields.js';
import { internalsOf } from '../indexes/index-internals.js';
import type { IndexQueries } from '../indexes/index-types.js';
import { switchChanges } from '../operators/switching/switch-changes.js';
import type { ScrollRequest } from '../operators/windows/scroll-window.js';
import type { WindowCutter } from '../operators/windows/virtualize.js';
import { overlayOf } from '../writes/overlay-of.js';
import { isSameQuery } from './same-query.js';

export type AnyIndex = IndexQueries<unknown, unknown, unknown>;
/** A query that the index has yet to check. */
export type AnyQuery = Partial<ScrollRequest> & { readonly by?: unknown; readonly totals?: unknown };

export function checkIndex(call: string, index: unknown): AnyIndex {
  if (internalsOf(index)) return index as AnyIndex;
  throw new TypeError(`${call}: expected an index, from createIndex or remote.index, got ${describe(index)}`);
}

/**
 * The windows of an index for some queries, whose own `offset`, `size` and `anchor` give way to the requests. A query
 * with `by` gives grouped rows.
 *
 * Cost: that of the index's window.
 * @example
 * const rows: WindowCutter<Issue> = cutIndex('VirtualList', issues, query$, undefined);
 */
export function cutIndex<T>(
  call: string,
  index: unknown,
  queries: Observable<object>,
  writes: unknown,
): WindowCutter<T> {
  const source = checkIndex(call, index);
  const overlay = writes === undefined ? undefined : overlayOf<T>(call, writes);
  const isGrouped = ({ by }: AnyQuery): boolean => by !== undefined;
  return (requests) =>
    defer(() => {
      const drift = new Drift();
      const open = (grouped: boolean): Observable<ListChangeSet<T>> => {
        const asked = combineLatest([
          queries.pipe(distinctUntilChanged<object>(isSameQuery)),
          drift.follow(requests),
        ]).pipe(
          map(([query]) => ({ ...query, ...drift.request })),
          // While the call is being switched, the old one gets a query that is not meant for it.
          filter((query) => isGrouped(query) === grouped),
          map((query) => (grouped ? query : withoutGrouping(query))),
        );
        const rows = source[grouped ? 'groupedWindow' : 'window'](asked as never) as Observable<
          ListChangeSet<T>
        >;
        return rows.pipe(tap((changeSet) => drift.see(changeSet as unknown as WindowFields)));
      };
      const rows = queries.pipe(map(isGrouped), distinctUntilChanged(), switchChanges(open));
      return overlay ? overlay(rows) : rows;
    });
}

/** A query may keep the options for its groups while they are switched off. */
function withoutGrouping(query: object): object {
  const ofGroups = ['by', 'totals', 'groupOrderBy', 'open', 'except'];
  return Object.fromEntries(Object.entries(query).filter(([name]) => !ofGroups.includes(name)));
}

/** A window drifts with its anchor. When the query changes, the request goes with it from where the window is now. */
class Drift {
  request!: ScrollRequest;
  private given: ScrollRequest | undefined = undefined;

  follow(requests: Observable<ScrollRequest>): Observable<unknown> {
    return requests.pipe(
      tap((request) => {
        if (request !== this.given) this.request = this.given = request;
      }),
    );
  }

  see({ shift }: WindowFields): void {
    const { offset, size, anchor } = this.request;
    if (shift && typeof anchor === 'number')
      this.request = { offset: Math.max(0, offset + shift), size, anchor: Math.max(0, anchor + shift) };
  }
}
