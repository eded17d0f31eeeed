import type { MonoTypeOperatorFunction } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import type { CacheChangeSet, ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { rowsAsList } from '../../rows/as-list.js';
import type { Delta } from '../../rows/delta.js';
import { observing } from '../../rows/observing.js';
import { Rekeying } from '../../rows/rekeying.js';
import { updateArray } from './update-array.js';

/**
 * What `bind` can keep: an array, a SourceList, a ReactiveList or a SourceCache.
 * @example
 * const target: BindTarget<Flight> = new SourceList<Flight>();
 */
export type BindTarget<T> =
  | T[]
  | { editDiff(items: Iterable<T>): void; applyChanges(changeSet: ListChangeSet<T>): void }
  | {
      readonly keyOf: (item: T) => unknown;
      editDiff(items: Iterable<T>): void;
      applyChanges(changeSet: CacheChangeSet<T, never>): void;
    };

/**
 * Keeps a target equal to the stream, and passes the stream on. The initial changeset replaces the target's
 * content. A cache goes into a list in order of arrival; a SourceCache keys the items in its own way.
 *
 * Cost: O(log n) a change. An array also shifts its later elements, as `splice` does.
 * @example
 * const board: Flight[] = [];
 * flights.connect().pipe(top(20, byDelay), bind(board)).subscribe();
 */
export function bind<S extends ChangeSet>(
  target: BindTarget<ItemOf<NoInfer<S>>>,
): MonoTypeOperatorFunction<S> {
  if (!Array.isArray(target) && typeof target?.applyChanges !== 'function') {
    throw new TypeError(
      `bind(target): target must be an array, a source or a ReactiveList, got ${describe(target)}`,
    );
  }
  return observing<ItemOf<S>>('bind', (vertex) => {
    const update = updaterFor(target as BindTarget<ItemOf<S>>);
    return (delta) => {
      update(delta);
      vertex.emit(delta);
    };
  });
}

function updaterFor<T>(target: BindTarget<T>): (delta: Delta<T>) => void {
  if ('keyOf' in target) {
    const keyed = new Rekeying('bind', target.keyOf);
    return (delta) => {
      keyed.update(delta);
      const changeSet = keyed.seal().unpack() as CacheChangeSet<T, never>;
      keyed.release();
      if (delta.initial) target.editDiff(keyed.rows.itemsOf());
      else target.applyChanges(changeSet);
    };
  }
  const toList = rowsAsList<T>();
  return (delta) => {
    const changeSet = toList(delta);
    if (Array.isArray(target)) updateArray(target, changeSet, () => delta.rows.itemsOf());
    else if (delta.initial) target.editDiff(delta.rows.itemsOf());
    else target.applyChanges(changeSet);
  };
}
