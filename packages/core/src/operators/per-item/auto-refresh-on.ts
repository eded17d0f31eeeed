import type { Observable, OperatorFunction, Unsubscribable } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, type WithItem, isSame } from '../../changes/change-set.js';
import { scheduler } from '../../propagation/scheduler.js';
import { operator } from '../base/operator.js';
import { Projection } from '../base/projection.js';
import type { TableRow } from '../base/row-table.js';

/** One subscription serves all rows that hold an item, so that they are refreshed in one changeset. */
interface Trigger<T> {
  readonly item: T;
  readonly rows: Set<TableRow<T, Trigger<T>>>;
  subscription: Unsubscribable | undefined;
}

/**
 * Passes the stream on, and refreshes an item whenever its own stream emits. What that stream emits while it
 * is being subscribed is ignored.
 *
 * Cost: O(log n) a change or a refresh for a list, O(1) for a cache.
 * @example
 * groups$.pipe(autoRefreshOn((group) => group.countChanged), sortBy((group) => group.count));
 */
export function autoRefreshOn<S extends ChangeSet>(
  streamOf: (item: ItemOf<S>) => Observable<unknown>,
): OperatorFunction<S, WithItem<S>> {
  checkFunction('autoRefreshOn(streamOf)', 'streamOf', streamOf);
  return refreshing('autoRefreshOn', streamOf);
}

export function refreshing<S extends ChangeSet>(
  name: string,
  streamOf: (item: ItemOf<S>) => Observable<unknown>,
): OperatorFunction<S, WithItem<S>> {
  type T = ItemOf<S>;
  return operator<T>(name, (vertex) => {
    const output = new Projection<T, Trigger<T>>(vertex);
    const triggers = new Map<T, Trigger<T>>();
    const triggerFor = (item: T): Trigger<T> => {
      const known = triggers.get(item);
      if (known) return known;
      const trigger: Trigger<T> = { item, rows: new Set(), subscription: undefined };
      triggers.set(item, trigger);
      trigger.subscription = vertex.listen(streamOf(item), () => {
        if (trigger.rows.size > 0) scheduler.refreshes.add(item);
        for (const row of trigger.rows) output.rows.touch(row, 'refresh');
      });
      return trigger;
    };
    const emit = (): void => output.emit((row) => row.item);
    return (changeSet) => {
      output.rows.apply(changeSet);
      for (const { row, reason } of output.rows.peek()) {
        const before = row.state;
        if (before && reason !== 'remove' && isSame(before.item, row.item)) continue;
        if (before?.rows.delete(row) && before.rows.size === 0 && triggers.delete(before.item))
          before.subscription?.unsubscribe();
        if (reason !== 'remove') (row.state = triggerFor(row.item)).rows.add(row);
      }
      return emit;
    };
  });
}
