import type { OperatorFunction } from 'rxjs';
import { checkKey } from '../../changes/arguments.js';
import { type CacheChangeSet, isSame } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import { observing } from '../base/observing.js';

/**
 * The item under a key, at the start and after each change to it; undefined while there is none.
 *
 * Cost: O(1) a change of any key. To watch many keys, use the `watch` of one `asObservableCache`.
 * @example
 * late$.pipe(watch(17)).subscribe((flight) => console.log(flight?.delay));
 */
export function watch<T, K>(key: NoInfer<K>): OperatorFunction<CacheChangeSet<T, K>, T | undefined> {
  checkKey('watch(key)', key);
  return observing<T, T | undefined>('watch', (vertex, content) => (changeSet) => {
    checkKind('watch', changeSet, 'cache');
    const { initial, changes } = changeSet as CacheChangeSet<T, K>;
    if (initial || changes.some((change) => isSame(change.key, key))) vertex.emit(content.entries.get(key));
  });
}
