import type { OperatorFunction } from 'rxjs';
import { checkKey } from '../../changes/arguments.js';
import {
  type CacheChange,
  type CacheChangeSet,
  type ChangeSet,
  type ItemOf,
  type WithItem,
  isSame,
} from '../../changes/change-set.js';
import type { Collection } from '../../sources/collection.js';
import type { LiveCollection } from '../../sources/live-collection.js';
import { NONE, append } from '../../structures/append.js';
import { InnerCollections } from '../base/inner-collections.js';
import { type Live, liveFunction, operator } from '../base/operator.js';
import { RowTable } from '../base/row-table.js';
import { CacheMembers, type GroupMembers, ListMembers } from './group-members.js';

/**
 * The items that share a key, live. Its stream completes when the group goes.
 * @example
 * const label = (group: Group<CacheChangeSet<Flight, number>, string>) => `${group.key}: ${group.count}`;
 */
export interface Group<S extends ChangeSet, G> extends LiveCollection<S> {
  /** What its items have in common. */
  readonly key: G;
}

interface Bucket<T> {
  readonly key: unknown;
  readonly members: GroupMembers<T, Bucket<T>>;
  readonly group: Collection<T, ChangeSet<T>>;
  shown: boolean;
  touched: boolean;
}

/**
 * A cache of live groups, whose streams are of the source's kind and keep a list's order. The outer stream
 * tells only of groups that come and go; empty ones go. A new `keyOf` regroups; until there is one, there
 * are no groups.
 *
 * Cost: O(1) a change for a cache, O(log² n) for a list; O(n) changes for a new `keyOf`.
 * @example
 * flights.connect().pipe(group((flight) => flight.origin));
 */
export function group<S extends ChangeSet, G>(
  keyOf: Live<(item: ItemOf<S>) => G>,
): OperatorFunction<S, CacheChangeSet<Group<WithItem<S>, G>, G>> {
  type T = ItemOf<S>;
  const selectors = liveFunction('group(keyOf)', 'keyOf', keyOf);
  return operator<T>('group', (vertex) => {
    const selector = vertex.control(selectors);
    const rows = new RowTable<T, Bucket<T>>('group');
    const buckets = new Map<unknown, Bucket<T>>();
    const inner = new InnerCollections(vertex);
    let touched: Bucket<T>[] = [];

    const bucketFor = (key: unknown): Bucket<T> => {
      let bucket = buckets.get(checkKey('group', key));
      if (bucket) return bucket;
      const members = rows.kind === 'list' ? new ListMembers(rows) : new CacheMembers<T, Bucket<T>>();
      const group = Object.assign(inner.create(members), { key });
      buckets.set(key, (bucket = { key, members, group, shown: false, touched: false }));
      return bucket;
    };
    const membersOf = (bucket: Bucket<T>): Bucket<T>['members'] => {
      if (!bucket.touched) touched = append(touched, bucket);
      bucket.touched = true;
      return bucket.members;
    };

    return (changeSet) => {
      rows.apply(changeSet);
      if (selector.take()) for (const row of rows.toArray()) rows.touch(row, 'review');
      for (const touch of rows.take()) {
        const { row, reason } = touch;
        const from = row.state;
        if (reason === 'remove') {
          row.state = undefined;
        } else if (reason !== 'move' && selector.value) {
          const key = selector.value(row.item);
          if (!from || !isSame(from.key, key)) row.state = bucketFor(key);
        }
        if (from) membersOf(from)[row.state === from ? 'stay' : 'leave'](touch);
        if (row.state && row.state !== from) membersOf(row.state).enter(touch);
      }
      const changes: CacheChange<unknown, unknown>[] = [];
      for (const bucket of touched) {
        const { key, members, group } = bucket;
        inner.stage(group, members.take());
        bucket.touched = false;
        if (bucket.shown === members.size > 0) continue;
        bucket.shown = !bucket.shown;
        changes.push({ reason: bucket.shown ? 'add' : 'remove', key, item: group });
        if (!bucket.shown && buckets.delete(key)) inner.finish(group);
      }
      touched = NONE;
      inner.deliver();
      vertex.emitChanges('cache', changes);
    };
  });
}
