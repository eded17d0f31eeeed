import type { OperatorFunction } from 'rxjs';
import { type ChangeSet, type ItemOf, isNewWindow } from '../../changes/change-set.js';
import { Neighbourhood } from '../../rows/kept/neighbourhood.js';
import { operator } from '../../rows/boundary/operator.js';
import type { Live } from '../live.js';
import { type Comparer, liveComparer } from '../sorting/comparers.js';

type Window = { offset: number; size: number };

/**
 * A run of the ordered items.
 * @param locate Where the run lies, given the latest request, if any, and the number of items. It depends on nothing else.
 * @param tells Whether changesets carry that as `window`.
 */
export function windowed<S extends ChangeSet, Request, Out>(
  name: string,
  request: Live<Request>,
  comparer: Live<Comparer<ItemOf<S>>> | undefined,
  locate: (request: Request | undefined, total: number) => Window,
  tells: boolean,
): OperatorFunction<S, Out> {
  const comparers = comparer === undefined ? comparer : liveComparer(name, comparer);
  return operator<ItemOf<S>>(name, (vertex) => {
    const requested = vertex.control(request);
    const order = vertex.control(comparers);
    const neighbourhood = new Neighbourhood<ItemOf<S>>();
    let window: Window;
    let total = -1;
    vertex.trace?.ranks(neighbourhood.ranking, (row) => neighbourhood.placeOf(row));
    return (delta) => {
      const { kind, size } = delta.rows;
      if (kind === 'cache' && !comparers) {
        throw new TypeError(`${name}: a cache has no order, so it needs a comparer; pass one, or sort first`);
      }
      if (order.take()) neighbourhood.orderBy(order.value);
      const before = window;
      if (requested.take() || size !== total) window = locate(requested.value, (total = size));
      const changes = neighbourhood.update(delta, window.offset, window.size);
      if (!tells) return vertex.emitChanges('list', changes);
      if (delta.initial || changes.length > 0 || isNewWindow(before, window))
        vertex.emit({
          kind: 'list',
          initial: delta.initial,
          changes: changes.length > 0 ? changes : [],
          window: { ...window },
        });
    };
  });
}
