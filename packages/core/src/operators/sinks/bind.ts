import type { MonoTypeOperatorFunction } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import type { CacheChangeSet, ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { asList } from '../base/as-list.js';
import { operator } from '../base/operator.js';
import { Rekeying } from '../base/rekeying.js';
import { arrayUpdater } from './array-updater.js';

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
  return operator<ItemOf<S>>('bind', (vertex) => {
    const update = updaterFor(target as BindTarget<ItemOf<S>>);
    return (changeSet) => {
      if (!changeSet) return;
      update(changeSet);
      vertex.emit(changeSet);
    };
  });
}

function updaterFor<T>(target: BindTarget<T>): (changeSet: ChangeSet<T>) => void {
  if ('keyOf' in target) {
    const keyed = new Rekeying('bind', target.keyOf as (item: T) => never);
    return (changeSet) => {
      const changes = keyed.apply(changeSet);
      if (changeSet.initial) target.editDiff(changes.map(({ item }) => item));
      else target.applyChanges({ kind: 'cache', initial: false, changes });
    };
  }
  const toList = asList<T>('bind');
  if (Array.isArray(target)) {
    const update = arrayUpdater(target);
    return (changeSet) => update(toList(changeSet));
  }
  return (changeSet) => {
    if (!changeSet.initial) return target.applyChanges(toList(changeSet));
    const items: T[] = [];
    arrayUpdater(items)(toList(changeSet));
    target.editDiff(items);
  };
}
