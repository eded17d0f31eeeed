// The keys folder converts between the two kinds of collection: a list gets keys, or a cache loses them. The items stay
// the same.
import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { CacheChangeSet, ChangeSet, ItemOf } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';
import { Rekeying } from '../../rows/kept/rekeying.js';

/**
 * The items as a cache. Of several items with one key the last counts: last in a list, or last to arrive
 * in a cache. When it leaves, the one before it takes its place.
 *
 * Cost: O(log n) a change.
 * @example
 * rows.connect().pipe(addKey((row) => row.id));
 */
export function addKey<S extends ChangeSet, K>(
  keyOf: (item: ItemOf<S>) => K,
): OperatorFunction<S, CacheChangeSet<ItemOf<S>, K>> {
  return rekeyed('addKey', keyOf);
}

/**
 * A cache under other keys: `addKey`, by the name that suits a cache.
 *
 * Cost: O(1) a change, or O(log d) among d items with one key.
 * @example
 * users.connect().pipe(changeKey((user) => user.email));
 */
export function changeKey<S extends ChangeSet, K>(
  keyOf: (item: ItemOf<S>) => K,
): OperatorFunction<S, CacheChangeSet<ItemOf<S>, K>> {
  return rekeyed('changeKey', keyOf);
}

function rekeyed<S extends ChangeSet, K>(
  name: string,
  keyOf: (item: ItemOf<S>) => K,
): OperatorFunction<S, CacheChangeSet<ItemOf<S>, K>> {
  checkFunction(`${name}(keyOf)`, 'keyOf', keyOf);
  return operator<ItemOf<S>>(name, (vertex) => {
    const keyed = new Rekeying(name, keyOf);
    vertex.trace?.remembers<ItemOf<S>>(
      (item, row) => keyed.rows.keys.rowOf(keyOf(item)) === keyed.targets.get(row) - 1,
    );
    return (delta) => {
      keyed.update(delta);
      keyed.emitTo(vertex);
    };
  });
}
