import type { CacheChange, Change, ChangeSet } from './change-set.js';
import { checkCacheChange, checkKind, ABSENT } from './check-change.js';
import type { WindowFields } from './window-fields.js';

/**
 * One changeset with the effect of several in a row. A cache's changes are netted key by key; a list's
 * follow one another. The result is initial if the first is.
 *
 * Cost: O(1) a change.
 * @example
 * const both = composeChanges([diffList([1], [1, 2]), diffList([1, 2], [2])]);
 */
export function composeChanges<S extends ChangeSet>(changeSets: readonly S[]): S {
  const last = changeSets.at(-1);
  if (!last) throw new RangeError('composeChanges(changeSets): needs at least one changeset');
  if (changeSets.length === 1) return last;
  const { kind } = changeSets.find(({ changes }) => changes.length > 0) ?? last;
  const changes: Change[] = [];
  let shift = 0;
  for (const changeSet of changeSets) {
    shift += (changeSet as Partial<WindowFields>).shift ?? 0;
    checkKind('composeChanges', changeSet, kind);
    for (const change of changeSet.changes) changes.push(change);
  }
  return {
    ...last,
    ...('shift' in last && { shift }),
    kind,
    initial: changeSets[0].initial,
    changes: kind === 'list' ? changes : netByKey(changes as CacheChange<unknown, unknown>[]),
  };
}

/** At most one change a key, with the effect of all of them. */
export function netByKey<T, K>(changes: readonly CacheChange<T, K>[]): CacheChange<T, K>[] {
  const net = new Map<K, CacheChange<T, K>>();
  for (const change of changes) {
    const earlier = net.get(change.key);
    const both = earlier ? follow(earlier, change) : change;
    if (both) net.set(change.key, both);
    else net.delete(change.key);
  }
  return Array.from(net.values());
}

function follow<T, K>(earlier: CacheChange<T, K>, later: CacheChange<T, K>): CacheChange<T, K> | undefined {
  checkCacheChange('composeChanges', later, earlier.reason === 'remove' ? ABSENT : earlier.item);
  const { key, item } = later;
  if (later.reason === 'refresh') return earlier;
  if (earlier.reason === 'add') return later.reason === 'remove' ? undefined : { reason: 'add', key, item };
  const previous = earlier.reason === 'replace' ? earlier.previous : earlier.item;
  return later.reason === 'remove'
    ? { reason: 'remove', key, item: previous }
    : { reason: 'replace', key, item, previous };
}
