import type { OperatorFunction } from 'rxjs';
import { type ChangeSet, type ItemOf, changeSetOf } from '../../changes/change-set.js';
import { type DiffOptions, diffOptions } from '../../changes/diff.js';
import { Mirror } from '../../changes/mirror.js';
import {
  type OneForOne,
  type WindowPosition,
  hasWindowNews,
  windowFieldsOf,
} from '../../changes/window-fields.js';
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
): OperatorFunction<S, OneForOne<S>>;
export function resync<T>(given?: DiffOptions<T>): OperatorFunction<ChangeSet<T>, ChangeSet> {
  const options = diffOptions('resync(options)', given);
  return (source) =>
    operate<ChangeSet>('resync', (vertex) => {
      const downstream = new Mirror<T>('resync');
      let upstream = new Mirror<T>('resync');
      const input = vertex.changes(source);
      input.restarts = true;
      let started = false;
      let window: WindowPosition | undefined;
      return () => {
        const changeSet = input.take();
        if (!changeSet) return;
        if (changeSet.initial) upstream = new Mirror('resync');
        upstream.apply(changeSet);
        const restarted = changeSet.initial && downstream.size > 0;
        const { changes } = downstream.adopt(
          restarted ? difference(downstream, upstream, options) : changeSet,
        );
        const isNews = !started || changes.length > 0 || hasWindowNews(window, changeSet);
        const fields = windowFieldsOf(changeSet);
        window = fields?.window;
        if (isNews) vertex.emit(changeSetOf(downstream.kind, !started, changes, fields));
        started = true;
      };
    });
}
