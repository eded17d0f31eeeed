import { type CacheChange, isSame } from '../../changes/change-set.js';
import { type Absent, isAbsent } from '../../changes/check-change.js';
import { scheduler } from '../../propagation/scheduler.js';

/**
 * The change, if any, for a key that several inputs may hold, and that went from `previous` to `item`.
 * @param cause What happened to the row that holds the key now.
 */
export function cacheChangeBetween<T, K>(
  key: K,
  previous: T | Absent,
  item: T | Absent,
  cause: string | undefined,
): CacheChange<T, K> | undefined {
  if (isAbsent(previous)) return isAbsent(item) ? undefined : { reason: 'add', key, item };
  if (isAbsent(item)) return { reason: 'remove', key, item: previous };
  if (cause === 'replace' || !isSame(previous, item)) return { reason: 'replace', key, item, previous };
  return cause === 'refresh' || scheduler.refreshes.has(item) ? { reason: 'refresh', key, item } : undefined;
}
