// The grouping operators split rows into groups by a key. A group exists exactly while it has a row, and a row that
// changes its key leaves one group and enters the other in the same round.
import type { OperatorFunction } from 'rxjs';
import { checkedKeys } from '../../changes/arguments.js';
import {
  type CacheChange,
  type CacheChangeSet,
  type ChangeSet,
  type ItemOf,
  type WithItem,
  isSame,
} from '../../changes/change-set.js';
import { type Delta, MOVE, REMOVE } from '../../rows/passed/delta.js';
import type { Collection } from '../../sources/collection.js';
import type { LiveCollection, ObservableCache } from '../../sources/live-collection.js';
import { Column, IntColumn } from '../../structures/column.js';
import { ReusedList } from '../../structures/reused-list.js';
import { InnerCollections } from '../../sources/inner-collections.js';
import { operator } from '../../rows/boundary/operator.js';
import { type Live, liveFunction } from '../live.js';
import { GroupContent } from './group-content.js';
import { LiveGroup } from './live-group.js';
import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { SteadyMap } from '../../structures/steady-map.js';
import { withAllReviewed } from '../../rows/passed/gathered-delta.js';

/**
 * The items that share a key, live. Its stream completes when the group goes. A cache's group also has
 * `get`, `has` and `watch`.
 * @example
 * const label = (group: Group<CacheChangeSet<Flight, number>, string>) => `${group.key}: ${group.count}`;
 */
export interface Group<S extends ChangeSet, G> extends LiveCollection<S> {
  /** What its items have in common. */
  readonly key: G;
  /** The item under a key of the source, if it is in this group. */
  get: S extends CacheChangeSet<infer T, infer K> ? ObservableCache<T, K>['get'] : unknown;
  /** Whether a key of the source is in this group. */
  has: S extends CacheChangeSet<infer T, infer K> ? ObservableCache<T, K>['has'] : unknown;
  /** The item under a key now and after each change to it; undefined while it is not in this group. */
  watch: S extends CacheChangeSet<infer T, infer K> ? ObservableCache<T, K>['watch'] : unknown;
}

interface Bucket<T> {
  readonly key: unknown;
  readonly content: GroupContent<T>;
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
    /** By input row: its group, and its number there. */
    const bucketOf = new Column<Bucket<T>>();
    const numberIn = new IntColumn();
    const buckets = new SteadyMap<unknown, Bucket<T>>();
    let keyFor: ((item: T) => G) | undefined;
    const inner = new InnerCollections(vertex);
    const keys = new ReusedList<unknown>();
    const touched = new ReusedList<Bucket<T>>();

    const bucketFor = (key: unknown, { rows }: Delta<T>): Bucket<T> => {
      let bucket = buckets.get(key);
      if (bucket) return bucket;
      const content = new GroupContent(rows, numberIn);
      const group = inner.adopt(new LiveGroup(key, content, vertex));
      buckets.set(key, (bucket = { key, content, group, shown: false, touched: false }));
      return bucket;
    };
    const contentOf = (bucket: Bucket<T>): GroupContent<T> => {
      const { content, group } = bucket;
      if (bucket.touched) return content;
      bucket.touched = true;
      touched.push(bucket);
      if (group.watchers || group.publisher.observed) content.beFollowed();
      return content;
    };
    const regroup = (delta: Delta<T>, i: number, key: unknown): void => {
      const row = delta.row(i);
      const from = bucketOf.get(row);
      let to = delta.reason(i) === REMOVE ? undefined : from;
      if (!isAbsent(key) && (!from || !isSame(from.key, key))) to = bucketFor(key, delta);
      if (to === from) return from && contentOf(from).stay(delta, i);
      if (from) contentOf(from).leave(row);
      if (to) contentOf(to).enter(row);
      bucketOf.set(row, to);
    };

    vertex.trace?.remembers<T>((item, row) => isSame(keyFor?.(item), bucketOf.get(row)?.key));
    return (input) => {
      const isNew = selector.take();
      if (isNew) keyFor = checkedKeys('group', selector.value!);
      const delta = isNew && !input.initial ? withAllReviewed(input) : input;
      const { length } = delta;
      if (delta.initial) bucketOf.reserve(delta.rows.members.width, length);
      // `keyOf` may throw, or read a group, so no group changes until it has answered for every row.
      for (let i = 0; i < length; i++) {
        const reason = delta.reason(i);
        keys.push(keyFor && reason !== REMOVE && reason !== MOVE ? keyFor(delta.item(i)) : ABSENT);
      }
      for (let i = 0; i < length; i++) regroup(delta, i, keys.at(i));
      keys.clear();
      let changes: CacheChange<unknown, unknown>[] | undefined;
      for (let i = 0; i < touched.length; i++) {
        const bucket = touched.at(i);
        const { key, content, group } = bucket;
        const news = content.publish();
        if (news) inner.stage(group, news);
        else if (content.hasChanged) group.snapshot = undefined;
        bucket.touched = content.hasChanged = false;
        if (bucket.shown === content.size > 0) continue;
        bucket.shown = !bucket.shown;
        (changes ??= []).push({ reason: bucket.shown ? 'add' : 'remove', key, item: group });
        if (!bucket.shown && buckets.delete(key)) inner.finish(group);
      }
      touched.clear();
      inner.deliver();
      if (changes || input.initial) vertex.emitChanges('cache', changes ?? []);
    };
  });
}
