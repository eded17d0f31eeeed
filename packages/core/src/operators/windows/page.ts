import type { OperatorFunction } from 'rxjs';
import { checkInteger } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { type Live, checked } from '../live.js';
import type { Comparer } from '../sorting/comparers.js';
import { emitWithWindow, windowed } from './windowed.js';

/**
 * Which page to show, counted from 1, and how many items a page has.
 * @example
 * const request = new BehaviorSubject<PageRequest>({ page: 1, size: 25 });
 */
export interface PageRequest {
  page: number;
  size: number;
}

/**
 * A changeset of `page`. It has no changes when only its window differs.
 * @example
 * paged$.subscribe(({ window }: PageChangeSet<Mail>) => console.log(`${window.page} of ${window.pageCount}`));
 */
export interface PageChangeSet<T> extends ListChangeSet<T> {
  /** `size` is the requested one, and `page` the one shown. No items still make one page. */
  window: { offset: number; size: number; total: number; page: number; pageCount: number };
}

/**
 * One page of the items, by the comparer or else in a list's own order. A page past the end shows the last.
 *
 * Cost: O(log n) a change, amortised, and for each item that enters or leaves. Only the items near the window
 * are kept sorted, so loading, a new comparer and a far jump are O(n).
 * @example
 * mails.connect().pipe(page(request$, descending((mail) => mail.received)));
 */
export function page<S extends ChangeSet>(
  request: Live<PageRequest>,
  comparer: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<S, PageChangeSet<ItemOf<S>>>;
/** One page of a list. */
export function page<T>(
  request: Live<PageRequest>,
): OperatorFunction<ListChangeSet<T> | 'A cache has no order, so page needs a comparer', PageChangeSet<T>>;
export function page<S extends ChangeSet>(
  request: Live<PageRequest>,
  comparer?: Live<Comparer<ItemOf<S>>>,
): OperatorFunction<never, PageChangeSet<ItemOf<S>>> {
  const requests = checked(request, (value) => {
    checkInteger('page(request)', 'page', value?.page, 1);
    checkInteger('page(request)', 'size', value.size, 1);
  });
  return windowed<S, PageRequest, PageChangeSet<ItemOf<S>>>(
    'page',
    requests,
    comparer,
    locate,
    emitWithWindow,
  );
}

function locate(request: PageRequest | undefined, total: number): PageChangeSet<unknown>['window'] {
  if (!request) return { offset: 0, size: 0, total, page: 1, pageCount: 1 };
  const { size } = request;
  const pageCount = Math.max(1, Math.ceil(total / size));
  const shown = Math.min(request.page, pageCount);
  return { offset: (shown - 1) * size, size, total, page: shown, pageCount };
}
