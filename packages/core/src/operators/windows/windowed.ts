import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { placementsToChanges } from '../../changes/placements.js';
import { type Live, liveFunction, operator } from '../base/operator.js';
import { Ranking } from '../base/ranking.js';
import type { Comparer } from '../sorting/comparers.js';

/**
 * A run of the ordered items.
 * @param locate Where the run lies, given the latest request, if any, and the number of items.
 * @param tells Whether changesets carry that as `window`.
 */
export function windowed<S extends ChangeSet, Request, Out>(
  name: string,
  request: Live<Request>,
  comparer: Live<Comparer<ItemOf<S>>> | undefined,
  locate: (request: Request | undefined, total: number) => { offset: number; size: number },
  tells: boolean,
): OperatorFunction<S, Out> {
  const comparers = comparer === undefined ? comparer : liveFunction(name, 'comparer', comparer);
  return operator<ItemOf<S>, ChangeSet & { window?: object }>(name, (vertex) => {
    const requested = vertex.control(request);
    const order = vertex.control(comparers);
    const ranking = new Ranking<ItemOf<S>>(name);
    let told: Record<string, number> | undefined;
    return (changeSet) => {
      if (changeSet?.kind === 'cache' && !comparers) {
        throw new TypeError(`${name}: a cache has no order, so it needs a comparer; pass one, or sort first`);
      }
      ranking.rows.apply(changeSet);
      if (order.take()) ranking.orderBy(order.value);
      const window = locate(requested.value, ranking.rows.size);
      const placements = ranking.update({ start: window.offset, end: window.offset + window.size });
      const changes = placementsToChanges(placements);
      if (!tells) return vertex.emitChanges('list', changes);
      const before = told;
      told = window;
      if (
        !before ||
        changes.length > 0 ||
        Object.entries(window).some(([field, value]) => before[field] !== value)
      ) {
        vertex.emit({ kind: 'list', initial: !before, changes, window });
      }
    };
  });
}
