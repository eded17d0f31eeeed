import type { OperatorFunction } from 'rxjs';
import { checkKey } from '../../changes/arguments.js';
import type { CacheChangeSet } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import { operator } from '../../rows/boundary/operator.js';
import { NO_ROW } from '../../structures/column.js';

/**
 * The item under a key, at the start and after each change to it; undefined while there is none.
 *
 * Cost: O(1) a change of any key. To watch many keys, use the `watch` of one `asObservableCache`.
 * @example
 * late$.pipe(watch(17)).subscribe((flight) => console.log(flight?.delay));
 */
export function watch<T, K>(key: NoInfer<K>): OperatorFunction<CacheChangeSet<T, K>, T | undefined> {
  checkKey('watch(key)', key);
  return operator<T>('watch', (vertex) => {
    let row = NO_ROW;
    return (delta) => {
      const { rows } = delta;
      checkKind('watch', rows, 'cache');
      const before = row;
      row = rows.size > 0 ? rows.rowOf(key) : NO_ROW;
      if (delta.initial || row !== before || (row !== NO_ROW && delta.indexOf(row) >= 0))
        vertex.emit(row === NO_ROW ? undefined : rows.item(row));
    };
  });
}
