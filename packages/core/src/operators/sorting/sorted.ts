import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { MOVE, REMOVE } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Ordering } from '../../rows/kept/ordering.js';
import type { Compare } from '../../rows/kept/ranking.js';
import { Column } from '../../structures/column.js';
import type { Live } from '../live.js';

/** All items, ordered by what `comparer` says of their remembered keys, or of themselves. */
export function sorted<S extends ChangeSet>(
  name: string,
  comparer?: Live<Compare>,
  keyOf?: (item: ItemOf<S>) => unknown,
): OperatorFunction<S, ListChangeSet<ItemOf<S>>> {
  return operator<ItemOf<S>>(name, (vertex) => {
    const order = vertex.control(comparer);
    const keys = keyOf && new Column<unknown>();
    const output = new Ordering<ItemOf<S>>(keys);
    if (keys)
      vertex.trace?.remembers<ItemOf<S>>(
        (item, row) => !order.value!(keyOf(item) as never, keys.get(row) as never),
      );
    else vertex.trace?.ranks(output.ranking, (row) => output.rows.sequence!.indexOf(row));
    return (delta) => {
      for (let i = 0; keys && i < delta.length; i++) {
        const reason = delta.reason(i);
        if (reason !== MOVE) keys.set(delta.row(i), reason === REMOVE ? undefined : keyOf(delta.item(i)));
      }
      if (order.take()) output.orderBy(order.value);
      output.update(delta, vertex.reads);
      output.emitTo(vertex);
    };
  });
}
