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
import type { Rule } from '../../sources/source.js';
import { operator } from '../base/operator.js';
import { Projection } from '../base/projection.js';
import { RowTable } from '../base/row-table.js';
import { Alarm } from './alarm.js';
import { alarmInput } from './alarm-input.js';
import { type Lease, Leases, type Retention } from './leases.js';

/** Hides the items that have to go. Their rows stay, as the source still has them. */
export function retaining<S extends ChangeSet>(
  name: string,
  retention: Retention<ItemOf<S>>,
): OperatorFunction<S, WithItem<S>> {
  return operator<ItemOf<S>>(name, (vertex) => {
    const output = new Projection<ItemOf<S>, Lease<ItemOf<S>>>(vertex);
    const [alarm, rang] = alarmInput(vertex, retention.scheduler);
    const leases = new Leases(retention, alarm);
    return (changeSet) => {
      output.rows.apply(changeSet);
      leases.update(output.rows.peek());
      for (const row of leases.evict(rang.take())) output.rows.touch(row, 'review');
      output.emit(({ item, state }) => (state!.evicted ? ABSENT : item));
    };
  });
}

/** Removes them from a source, within the edit that makes them go, and emits them. */
export function retainingIn<S extends ChangeSet>(
  name: string,
  editable: Editable<S>,
  retention: Retention<ItemOf<S>>,
): Observable<readonly ItemOf<S>[]> {
  type T = ItemOf<S>;
  const source = sourceOf(name, editable);
  return new Observable((subscriber) => {
    const rows = new RowTable<T, Lease<T>>(name);
    let rang = false;
    const alarm = new Alarm(retention.scheduler, () => {
      rang = true;
      source.notify();
    });
    const leases = new Leases(retention, alarm);
    const rule: Required<Omit<Rule<S>, 'conclude'>> = {
      observe(changeSet) {
        try {
          rows.apply(changeSet as ChangeSet<T>);
          leases.update(rows.take());
        } catch (error) {
          source.rules.delete(rule);
          scheduler.afterRound(() => subscriber.error(error));
        }
      },
      enforce() {
        const evicted = leases.evict(rang);
        rang = false;
        if (evicted.length === 0) return;
        const removals: Change[] =
          rows.kind === 'cache'
            ? evicted.map(({ key, item }) => ({ reason: 'remove', key, item }))
            : evicted
                .map((row) => ({ reason: 'remove' as const, index: rows.indexOf(row), item: row.item }))
                .sort((a, b) => b.index - a.index);
        source.applyChanges(changeSetOf(rows.kind, false, removals));
        scheduler.afterRound(() => subscriber.next(evicted.map(({ item }) => item)));
      },
    };
    source.rules.add(rule);
    subscriber.add(() => {
      source.rules.delete(rule);
      alarm.cancel();
    });
    rule.observe(source.current());
    subscriber.add(
      source.countChanged.subscribe({ complete: () => scheduler.afterRound(() => subscriber.complete()) }),
    );
    if (!source.isDisposed) source.notify();
  });
}
