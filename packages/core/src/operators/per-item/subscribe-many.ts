// The per-item operators attach something to each item, such as a subscription or a callback. What is attached lasts
// exactly as long as the item is in the stream and the stream is subscribed.
import type { MonoTypeOperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import { safely } from '../../propagation/scheduler.js';
import { REMOVE, exchanges } from '../../rows/passed/delta.js';
import { observing } from '../../rows/boundary/observing.js';
import { Column } from '../../structures/column.js';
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
  return observing<ItemOf<S>>('subscribeMany', (vertex) => {
    const entries = new Column<{ teardown: Teardown }>();
    const running = new Set<{ teardown: Teardown }>();
    const stop = (entry: { teardown: Teardown }): void => {
      if (!running.delete(entry)) return;
      if (typeof entry.teardown === 'function') entry.teardown();
      else dispose(entry.teardown);
    };
    const stopAll = (): void => running.forEach((entry) => safely(stop, entry));
    vertex.onTeardown(stopAll);
    return (delta) => {
      for (let i = 0; i < delta.length; i++) {
        const entry = exchanges(delta, i) && entries.get(delta.row(i));
        if (entry) stop(entry);
      }
      for (let i = 0; i < delta.length; i++) {
        if (!exchanges(delta, i)) continue;
        const entry = delta.reason(i) === REMOVE ? undefined : { teardown: start(delta.item(i)) };
        entries.set(delta.row(i), entry);
        if (entry) running.add(entry);
        if (vertex.hasEnded) return stopAll();
      }
      vertex.emit(delta);
    };
  });
}
