import type { Observable, OperatorFunction, Unsubscribable } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { REMOVE, exchanges } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Column } from '../../structures/column.js';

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
  return operator<ItemOf<S>>(name, (vertex) => {
    const subscriptions = new Column<Unsubscribable>();
    const values: V[] = [];
    const receive = (value: V): void => void values.push(value);
    const emit = (): void => values.splice(0).forEach((value) => vertex.emit(value));
    return (delta) => {
      for (let i = 0; i < delta.length; i++) {
        if (!exchanges(delta, i)) continue;
        subscriptions.get(delta.row(i))?.unsubscribe();
        const isGone = delta.reason(i) === REMOVE;
        subscriptions.set(
          delta.row(i),
          isGone ? undefined : vertex.listen(streamOf(delta.item(i)), receive, { keepsOpen }),
        );
      }
      return emit;
    };
  });
}
