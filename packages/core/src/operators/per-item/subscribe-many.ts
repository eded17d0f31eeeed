import type { MonoTypeOperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { safely } from '../../propagation/scheduler.js';
import { operator } from '../base/operator.js';
import { RowTable } from '../base/row-table.js';
import { type Teardown, dispose } from './teardown.js';

/**
 * Calls `start` for each item, and passes the stream on. What it returns is torn down once: when the item
 * is removed or replaced by another, or when the subscription ends.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * rows.connect().pipe(subscribeMany((row) => row.edited$.subscribe(save)));
 */
export function subscribeMany<S extends ChangeSet>(
  start: (item: ItemOf<S>) => Teardown,
): MonoTypeOperatorFunction<S> {
  checkFunction('subscribeMany(start)', 'start', start);
  return operator<ItemOf<S>>('subscribeMany', (vertex) => {
    const rows = new RowTable<ItemOf<S>, { teardown: Teardown }>('subscribeMany');
    const running = new Set<{ teardown: Teardown }>();
    const stop = (entry: { teardown: Teardown }): void => {
      if (!running.delete(entry)) return;
      if (typeof entry.teardown === 'function') entry.teardown();
      else dispose(entry.teardown);
    };
    const stopAll = (): void => running.forEach((entry) => safely(stop, entry));
    vertex.onTeardown(stopAll);
    return (changeSet) => {
      if (!changeSet) return;
      rows.apply(changeSet);
      const changed = rows
        .take()
        .filter(
          ({ row, reason, previous }) =>
            reason === 'add' || reason === 'remove' || !isSame(row.item, previous),
        );
      for (const { row } of changed) if (row.state) stop(row.state);
      for (const { row, reason } of changed) {
        if (reason !== 'remove') running.add((row.state = { teardown: start(row.item) }));
        if (vertex.hasEnded) return stopAll();
      }
      vertex.emit(changeSet);
    };
  });
}
