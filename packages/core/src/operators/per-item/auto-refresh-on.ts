import { type Observable, type OperatorFunction, type Unsubscribable, isObservable } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import { type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { ItemStreams } from '../../propagation/item-streams.js';
import { scheduler } from '../../propagation/scheduler.js';
import { REFRESH, REMOVE } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Projection } from '../../rows/kept/projection.js';
import { Column, type RowId } from '../../structures/column.js';
import { SteadyMap } from '../../structures/steady-map.js';

/** One subscription serves all rows that hold an item, so that they are refreshed in one changeset. */
interface Trigger<T> {
  readonly item: T;
  readonly rows: Set<RowId>;
  subscription: Unsubscribable | undefined;
}

/**
 * Passes the stream on, and refreshes an item whenever its own stream emits. What that stream emits while it
 * is being subscribed is ignored. Given one Observable, it refreshes all items for each value, in one changeset.
 *
 * Cost: O(log n) a change or a refresh for a list, O(1) for a cache.
 * @example
 * groups$.pipe(autoRefreshOn((group) => group.countChanged), sortBy((group) => group.count));
 */
export function autoRefreshOn<S extends ChangeSet>(
  streamOf: ((item: ItemOf<S>) => Observable<unknown>) | Observable<unknown>,
): OperatorFunction<S, OneForOne<S>> {
  if (isObservable(streamOf)) return refreshingAll(streamOf);
  checkFunction('autoRefreshOn(streamOf)', 'streamOf', streamOf);
  return refreshing('autoRefreshOn', streamOf);
}

function refreshingAll<S extends ChangeSet>(signal: Observable<unknown>): OperatorFunction<S, OneForOne<S>> {
  return operator<ItemOf<S>>('autoRefreshOn', (vertex) => {
    const signalled = vertex.control(signal);
    const output = new Projection<ItemOf<S>>(vertex, (item) => item, 'same items');
    return (delta) => {
      if (!signalled.take() || delta.initial) return output.update(delta);
      output.touches.include(delta);
      for (const row of delta.rows.inOrder()) output.touches.touch(row, REFRESH);
      output.updateTouched();
    };
  });
}

export function refreshing<S extends ChangeSet>(
  name: string,
  streamOf: (item: ItemOf<S>) => Observable<unknown>,
): OperatorFunction<S, OneForOne<S>> {
  type T = ItemOf<S>;
  return operator<T>(name, (vertex) => {
    const output = new Projection<T>(vertex, (item) => item, 'same items');
    const triggerOf = new Column<Trigger<T>>();
    const streams = new ItemStreams(vertex);
    const triggers = new SteadyMap<T, Trigger<T>>();
    const triggerFor = (item: T): Trigger<T> => {
      const known = triggers.get(item);
      if (known) return known;
      const trigger: Trigger<T> = { item, rows: new Set(), subscription: undefined };
      triggers.set(item, trigger);
      trigger.subscription = streams.listen(
        streamOf(item),
        () => {
          if (trigger.rows.size > 0) scheduler.refreshes.add(item);
          for (const row of trigger.rows) output.touches.touch(row, REFRESH);
        },
        false,
      );
      return trigger;
    };
    const emit = (): void => output.updateTouched();
    return (delta) => {
      output.touches.include(delta);
      for (let i = 0; i < delta.length; i++) {
        const [row, isGone] = [delta.row(i), delta.reason(i) === REMOVE];
        const before = triggerOf.get(row);
        if (before && !isGone && isSame(before.item, delta.item(i))) continue;
        if (before?.rows.delete(row) && before.rows.size === 0 && triggers.delete(before.item))
          before.subscription?.unsubscribe();
        const trigger = isGone ? undefined : triggerFor(delta.item(i));
        triggerOf.set(row, trigger);
        trigger?.rows.add(row);
      }
      return emit;
    };
  });
}
