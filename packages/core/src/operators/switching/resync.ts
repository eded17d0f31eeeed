import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import type { DiffOptions } from '../../changes/diff.js';
import { Mirror } from '../../changes/mirror.js';
import { operate } from '../../propagation/derive.js';
import { difference } from './follow.js';

/**
 * Takes each further initial changeset as the new state, and emits the difference. Put it after `retry`.
 * Items compare by identity unless the options say otherwise. Where the input names a copy of an item, as
 * after JSON, the output names the item that downstream holds.
 *
 * Cost: O(log n) a change; O(n log n) a restart.
 * @example
 * socketChanges$.pipe(retry({ delay: 1000 }), resync({ equals: (a, b) => a.size === b.size }));
 */
export function resync<S extends ChangeSet>(
  options?: DiffOptions<ItemOf<S>>,
): OperatorFunction<S, WithItem<S>>;
export function resync<T>(options: DiffOptions<T> = {}): OperatorFunction<ChangeSet<T>, ChangeSet> {
  return (source) =>
    operate<ChangeSet>('resync', (vertex) => {
      const downstream = new Mirror<T>('resync');
      let upstream = new Mirror<T>('resync');
      const input = vertex.changes(source);
      input.restarts = true;
      return () => {
        const changeSet = input.take();
        if (!changeSet) return;
        if (changeSet.initial) upstream = new Mirror('resync');
        upstream.apply(changeSet);
        const restarted = changeSet.initial && downstream.size > 0;
        const { changes } = downstream.adopt(
          restarted ? difference(downstream, upstream, options) : changeSet,
        );
        vertex.emitChanges(downstream.kind, changes);
      };
    });
}
