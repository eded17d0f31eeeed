import type { Observable } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf, ListChangeSet } from '../changes/change-set.js';
import type { OneForOne } from '../changes/window-fields.js';
import type { GroupedRow } from '../operators/tables/table-rows.js';
import { overlayOf } from './overlay-of.js';
import type { Writes } from './write-types.js';

/**
 * The confirmed rows with the pending writes laid over them, in order. An untouched row is the same object.
 *
 * In a list, such as a remote window or the rows of `groupedRows`, an update shows in place and a remove hides its row.
 * An add, a row's new rank and the `window` are the server's to give.
 *
 * It does not complete with its source, so writes show over rows that were fetched once.
 *
 * Cost: O(1) a change for a cache and O(log n) for a list. A list's first write is O(n).
 * @example
 * const shown = confirmed.connect().pipe(withWrites(writes));
 */
export function withWrites<T, K>(
  writes: Writes<T, K>,
): <S extends CacheChangeSet<T, K> | ListChangeSet<T | GroupedRow<T, unknown>>>(
  source: Observable<S>,
) => Observable<OneForOne<S, ItemOf<S>>>;
export function withWrites<T, K>(
  writes: Writes<T, K>,
): (source: Observable<ChangeSet>) => Observable<unknown> {
  return overlayOf('withWrites(writes)', writes) as (source: Observable<ChangeSet>) => Observable<unknown>;
}
