import type { Observable, OperatorFunction, Unsubscribable } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { operator } from '../base/operator.js';
import { RowTable } from '../base/row-table.js';

/**
 * The values of each item's own stream, for as long as the item is there.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache; O(1) a value.
 * @example
 * rows.connect().pipe(mergeMany((row) => row.clicked$));
 */
export function mergeMany<S extends ChangeSet, V>(
  streamOf: (item: ItemOf<S>) => Observable<V>,
): OperatorFunction<S, V> {
  checkFunction('mergeMany(streamOf)', 'streamOf', streamOf);
  return merged('mergeMany', streamOf, true);
}

/** @param keepsOpen Whether the result waits for the items' streams before it completes. */
export function merged<S extends ChangeSet, V>(
  name: string,
  streamOf: (item: ItemOf<S>) => Observable<V>,
  keepsOpen: boolean,
): OperatorFunction<S, V> {
  return operator<ItemOf<S>, V>(name, (vertex) => {
    const rows = new RowTable<ItemOf<S>, Unsubscribable>(name);
    const values: V[] = [];
    const receive = (value: V): void => void values.push(value);
    const emit = (): void => values.splice(0).forEach((value) => vertex.emit(value));
    return (changeSet) => {
      rows.apply(changeSet);
      for (const { row, reason, previous } of rows.take()) {
        if (reason !== 'add' && reason !== 'remove' && isSame(row.item, previous)) continue;
        row.state?.unsubscribe();
        if (reason !== 'remove') row.state = vertex.listen(streamOf(row.item), receive, { keepsOpen });
      }
      return emit;
    };
  });
}
