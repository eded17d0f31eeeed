import type { OperatorFunction } from 'rxjs';
import { checkedKeys } from '../../changes/arguments.js';
import { type CacheChangeSet, type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';
import { MOVE, MOVED, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { withAllReviewed } from '../../rows/passed/gathered-delta.js';
import { type Live, liveFunction } from '../live.js';
import { type GroupSnapshot, SnapshotTable } from './snapshot-table.js';

export type { GroupSnapshot };

/**
 * A cache of immutable groups: when a group's items change, a new snapshot replaces it.
 *
 * Cost: that of `group`, plus the size of each group that an edit touches.
 * @example
 * mails.connect().pipe(groupSnapshots((mail) => mail.thread));
 */
export function groupSnapshots<S extends ChangeSet, G>(
  keyOf: Live<(item: ItemOf<S>) => G>,
): OperatorFunction<S, CacheChangeSet<GroupSnapshot<ItemOf<S>, G>, G>> {
  type T = ItemOf<S>;
  const selectors = liveFunction('groupSnapshots(keyOf)', 'keyOf', keyOf);
  return operator<T>('groupSnapshots', (vertex) => {
    const selector = vertex.control(selectors);
    const groups = new SnapshotTable<T>();
    let keyFor: ((item: T) => G) | undefined;
    vertex.trace?.remembers<T>((item, row) => isSame(keyFor?.(item), groups.keyOf(row)));
    return (input) => {
      const isNew = selector.take();
      if (isNew) keyFor = checkedKeys('groupSnapshots', selector.value!);
      const delta = isNew && !input.initial ? withAllReviewed(input) : input;
      for (let i = 0; keyFor && i < delta.length; i++) {
        const [row, reason] = [delta.row(i), delta.reason(i)];
        if (reason === REMOVE) {
          groups.remove(row);
        } else {
          const key = reason === MOVE ? groups.keyOf(row) : keyFor(delta.item(i));
          const hasMoved = delta.rows.kind === 'list' && (delta.mark(i) & MOVED) !== 0;
          groups.place(row, key, hasMoved, reason === REPLACE || reason === REFRESH);
        }
      }
      groups.takeSnapshots(delta.rows);
      groups.output.emitTo(vertex);
    };
  });
}
