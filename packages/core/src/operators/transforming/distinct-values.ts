import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkedKeys } from '../../changes/arguments.js';
import type {
  CacheChange,
  CacheChangeSet,
  ChangeSet,
  ItemOf,
  ListChangeSet,
} from '../../changes/change-set.js';
import { asList } from '../../rows/boundary/as-list.js';
import { MOVE, REMOVE } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Column } from '../../structures/column.js';
import { SteadyMap } from '../../structures/steady-map.js';

interface Tally<V> {
  readonly value: V;
  count: number;
  shown: boolean;
}

/**
 * Each value that some item has, once. A list gives a list, in order of appearing; a cache gives a cache,
 * keyed by the value.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * flights.connect().pipe(distinctValues((flight) => flight.origin));
 */
export function distinctValues<S extends ChangeSet, V>(
  valueOf: (item: ItemOf<S>) => V,
): OperatorFunction<S, S extends ListChangeSet<unknown> ? ListChangeSet<V> : CacheChangeSet<V, V>> {
  checkFunction('distinctValues(valueOf)', 'valueOf', valueOf);
  const keyOf = checkedKeys('distinctValues', valueOf);
  return operator<ItemOf<S>>('distinctValues', (vertex) => {
    const tallyOf = new Column<Tally<V>>();
    const tallies = new SteadyMap<V, Tally<V>>();
    const toList = asList('distinctValues');
    const tallyFor = (value: V): Tally<V> => {
      let tally = tallies.get(value);
      if (!tally) tallies.set(value, (tally = { value, count: 0, shown: false }));
      return tally;
    };
    vertex.trace?.remembers<ItemOf<S>>((item, row) => tallies.get(keyOf(item)) === tallyOf.get(row));
    return (delta) => {
      const { rows } = delta;
      const counted: Tally<V>[] = [];
      for (let i = 0; i < delta.length; i++) {
        const [row, reason] = [delta.row(i), delta.reason(i)];
        if (reason === MOVE) continue;
        const before = tallyOf.get(row);
        if (before && --before.count === 0) counted.push(before);
        const after = reason === REMOVE ? undefined : tallyFor(keyOf(delta.item(i)));
        tallyOf.set(row, after);
        if (after && after.count++ === 0) counted.push(after);
      }
      const changes: CacheChange<V, V>[] = [];
      for (const tally of counted) {
        if (tally.shown === tally.count > 0) continue;
        tally.shown = !tally.shown;
        changes.push({ reason: tally.shown ? 'add' : 'remove', key: tally.value, item: tally.value });
        if (!tally.shown) tallies.delete(tally.value);
      }
      const result: ChangeSet = { kind: 'cache', initial: false, changes };
      vertex.emitChanges(rows.kind, (rows.kind === 'list' ? toList(result) : result).changes);
    };
  });
}
