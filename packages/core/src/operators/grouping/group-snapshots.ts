import { type Observable, type OperatorFunction, map } from 'rxjs';
import type { CacheChangeSet, ChangeSet, ItemOf } from '../../changes/change-set.js';
import { type Live, liveFunction } from '../live.js';
import { toCollection } from '../sinks/to-collection.js';
import { transformOn } from '../transforming/transform-on.js';
import { type Group, group } from './group.js';

/**
 * The items that shared a key at one moment. It never changes.
 * @example
 * const label = ({ key, count }: GroupSnapshot<Flight, string>) => `${key}: ${count}`;
 */
export interface GroupSnapshot<T, G> {
  readonly key: G;
  readonly items: readonly T[];
  readonly count: number;
}

/**
 * A cache of immutable groups: when a group's items change, a new snapshot replaces it.
 *
 * Cost: that of `group`, plus the size of each group that an edit touches.
 * @example
 * mails.connect().pipe(groupSnapshots((mail) => mail.thread));
 */
export function groupSnapshots<S extends ChangeSet, G>(
  keyOf: Live<(item: ItemOf<S>) => G>,
): OperatorFunction<S, CacheChangeSet<GroupSnapshot<ItemOf<S>, G>, G>> {
  const groups = group<S, G>(liveFunction('groupSnapshots(keyOf)', 'keyOf', keyOf));
  return (source) => source.pipe(groups, transformOn(snapshotsOf<ItemOf<S>, G>));
}

function snapshotsOf<T, G>(live: Group<ChangeSet, G>): Observable<GroupSnapshot<T, G>> {
  return live.connect().pipe(
    toCollection(),
    map((items) => Object.freeze({ key: live.key, items: items as readonly T[], count: items.length })),
  );
}
