import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Change, ChangeSet } from '../../changes/change-set.js';
import { itemsOf, reasonOf } from '../../changes/items-by-reason.js';
import { safely, scheduler } from '../../propagation/scheduler.js';
import { observing } from '../../rows/boundary/observing.js';
import { dispose } from './teardown.js';
import { SteadyMap } from '../../structures/steady-map.js';

/**
 * Disposes each item once it is no longer in the stream, after subscribers have seen it leave, and all items
 * when the subscription ends. It calls `Symbol.dispose`, `dispose`, `unsubscribe` or `Symbol.asyncDispose`,
 * whichever comes first, and does not wait for the last. Items with none are left alone.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * flights.connect().pipe(transform((flight) => new FlightRow(flight)), disposeMany());
 */
export function disposeMany<S extends ChangeSet>(): MonoTypeOperatorFunction<S> {
  return observing('disposeMany', (vertex) => {
    /** An item may be there several times, or leave and come back within an edit. */
    let occurrences = new SteadyMap<unknown, number>();
    const disposeIfGone = (item: unknown): void => {
      if (occurrences.get(item) === 0 && occurrences.delete(item)) dispose(item);
    };
    vertex.onTeardown(() => {
      const held = occurrences;
      occurrences = new SteadyMap();
      held.forEach((_, item) => safely(dispose, item));
    });
    return (delta) => {
      const left: unknown[] = [];
      const tally = (item: unknown, step: number): void => {
        occurrences.set(item, (occurrences.get(item) ?? 0) + step);
        if (step < 0) left.push(item);
      };
      for (const change of delta.unpack().changes as readonly Change[]) {
        const reason = reasonOf(change);
        if (change.reason === 'replace') tally(change.previous, -1);
        if (reason !== 'move' && reason !== 'refresh')
          for (const item of itemsOf(change)) tally(item, reason === 'remove' ? -1 : 1);
      }
      vertex.emit(delta);
      if (left.length === 0) return;
      scheduler.afterRound(() => {
        try {
          left.forEach(disposeIfGone);
        } catch (error) {
          vertex.fail(error);
        }
      });
    };
  });
}
