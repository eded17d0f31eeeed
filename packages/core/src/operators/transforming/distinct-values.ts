import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkKey } from '../../changes/arguments.js';
import type {
  CacheChange,
  CacheChangeSet,
  ChangeSet,
  ItemOf,
  ListChangeSet,
} from '../../changes/change-set.js';
import { asList } from '../base/as-list.js';
import { operator } from '../base/operator.js';
import { RowTable } from '../base/row-table.js';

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
  return operator<ItemOf<S>>('distinctValues', (vertex) => {
    const rows = new RowTable<ItemOf<S>, Tally<V>>('distinctValues');
    const tallies = new Map<V, Tally<V>>();
    const toList = asList('distinctValues');
    return (changeSet) => {
      rows.apply(changeSet);
      const counted: Tally<V>[] = [];
      for (const { row, reason } of rows.take()) {
        if (reason === 'move') continue;
        if (row.state && --row.state.count === 0) counted.push(row.state);
        if (reason === 'remove') continue;
        const value = checkKey('distinctValues', valueOf(row.item));
        row.state = tallies.get(value);
        if (!row.state) tallies.set(value, (row.state = { value, count: 0, shown: false }));
        if (row.state.count++ === 0) counted.push(row.state);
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
