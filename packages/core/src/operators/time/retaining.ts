import { Observable, type OperatorFunction } from 'rxjs';
import {
  type Change,
  type ChangeSet,
  type ItemOf,
  type WithItem,
  changeSetOf,
} from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { scheduler } from '../../propagation/scheduler.js';
import { type Editable, sourceOf } from '../../sources/editable.js';
import type { Rule } from '../../sources/rules.js';
import { REVIEW } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Projection } from '../../rows/kept/projection.js';
import { ReplayTable } from '../../rows/boundary/replay-table.js';
import { Alarm } from './alarm.js';
import { alarmInput } from './alarm-input.js';
import { Leases, type Retention } from './leases.js';

/** Hides the items that have to go. Their rows stay, as the source still has them. */
export function retaining<S extends ChangeSet>(
  name: string,
  retention: Retention<ItemOf<S>>,
): OperatorFunction<S, WithItem<S>> {
  return operator<ItemOf<S>>(name, (vertex) => {
    const [alarm, rang] = alarmInput(vertex, retention.scheduler);
    const leases = new Leases(retention, alarm);
    vertex.whatIsPending = () => leases.isPending && 'items are yet to go';
    const output = new Projection<ItemOf<S>>(vertex, (item, _, row) =>
      leases.isEvicted(row) ? ABSENT : item,
    );
    return (delta) => {
      output.touches.include(delta);
      leases.update(delta);
      for (const row of leases.evict(rang.take())) output.touches.touch(row, REVIEW);
      output.updateTouched();
    };
  });
}

/**
 * Removes them from a source, within the edit that makes them go, and emits them.
 * @param onSettled Hears after each edit whether items are yet to go.
 */
export function retainingIn<S extends ChangeSet>(
  name: string,
  editable: Editable<S>,
  retention: Retention<ItemOf<S>>,
  onSettled?: (isPending: boolean) => void,
): Observable<readonly ItemOf<S>[]> {
  type T = ItemOf<S>;
  const source = sourceOf(name, editable);
  return new Observable((subscriber) => {
    const table = new ReplayTable<T>(name);
    const { rows } = table;
    let rang = false;
    const alarm = new Alarm(retention.scheduler, () => {
      rang = true;
      source.emitter.send();
    });
    const takeRing = (): boolean => rang && !(rang = false);
    const leases = new Leases(retention, alarm);
    const rule: Required<Omit<Rule<T>, 'position'>> = {
      conclude: () => onSettled?.(leases.isPending),
      observe(changeSet) {
        try {
          table.apply(changeSet);
          leases.update(table.seal());
          table.release();
        } catch (error) {
          source.emitter.rules.delete(rule);
          scheduler.afterRound(() => subscriber.error(error));
        }
      },
      enforce() {
        const evicted = leases.evict(takeRing());
        // A synchronous scheduler rings while the alarm is being set.
        while (rang) for (const row of leases.evict(takeRing())) evicted.push(row);
        if (evicted.length === 0) return;
        const removals: Change[] =
          rows.kind === 'cache'
            ? evicted.map((row) => ({ reason: 'remove', key: rows.key(row), item: rows.item(row) }))
            : evicted
                .map((row) => ({
                  reason: 'remove' as const,
                  index: table.tree.indexOf(row),
                  item: rows.item(row),
                }))
                .sort((a, b) => b.index - a.index);
        const items = rows.itemsOf(evicted);
        source.applyChanges(changeSetOf(rows.kind, false, removals));
        scheduler.afterRound(() => subscriber.next(items));
      },
    };
    source.emitter.rules.add(rule);
    subscriber.add(() => {
      source.emitter.rules.delete(rule);
      alarm.cancel();
    });
    rule.observe(source.published());
    subscriber.add(
      source.countChanged.subscribe({ complete: () => scheduler.afterRound(() => subscriber.complete()) }),
    );
    if (!source.isDisposed) source.emitter.send();
  });
}
