// The sinks turn changesets into something else: an array, a snapshot, patches or another source. Each applies a whole
// changeset before anyone is told of it.
import type { MonoTypeOperatorFunction } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import type { CacheChangeSet, ChangeSet, ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import { applyToMap } from '../../changes/mirror.js';
import { rowsAsList } from '../../rows/boundary/as-list.js';
import type { Delta } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Rekeying } from '../../rows/kept/rekeying.js';
import { Binding } from './bindings.js';
import { updateArray } from './update-array.js';

/**
 * What `bind` can keep: an array, a Map, a SourceList, a ReactiveList or a SourceCache.
 * @example
 * const target: BindTarget<Flight> = new SourceList<Flight>();
 */
export type BindTarget<T> =
  | T[]
  | { set(key: never, item: T): unknown; delete(key: never): unknown; clear(): void }
  | { editDiff(items: Iterable<T>): void; applyChanges(changeSet: ListChangeSet<T>): void }
  | {
      readonly keyOf: (item: T) => unknown;
      editDiff(items: Iterable<T>): void;
      applyChanges(changeSet: CacheChangeSet<T, never>): void;
    };

/**
 * Keeps a target equal to the stream, and passes the stream on. The initial changeset replaces the target's
 * content. A cache goes into a list in order of arrival; a SourceCache keys the items in its own way; a Map
 * takes a cache's keys.
 *
 * Cost: O(log n) a change. An array also shifts its later elements, as `splice` does.
 * @example
 * const board: Flight[] = [];
 * flights.connect().pipe(top(20, byDelay), bind(board)).subscribe();
 */
export function bind<S extends ChangeSet>(
  target: BindTarget<ItemOf<NoInfer<S>>>,
): MonoTypeOperatorFunction<S> {
  if (!Array.isArray(target) && !(target instanceof Map) && !('applyChanges' in Object(target))) {
    throw new TypeError(
      `bind(target): target must be an array, a Map, a source or a ReactiveList, got ${describe(target)}`,
    );
  }
  return (source) =>
    operator<ItemOf<S>>(
      'bind',
      (vertex) => {
        const update = updaterFor(target as Target<ItemOf<S>>);
        let binding: Binding | undefined;
        if (vertex.trace) vertex.trace.target = target;
        return (delta) => {
          binding ??= new Binding(target, source, vertex);
          const { isWriter, isInStep } = binding;
          if (!delta.isBlank || (isWriter && !isInStep))
            update(delta, !isWriter ? 'none' : isInStep ? 'changes' : 'all');
          binding.isInStep = isWriter;
          if (!delta.isBlank) vertex.emit(delta);
        };
      },
      'both',
    )(source);
}

type Target<T> = Exclude<BindTarget<T>, { set: unknown }> | Map<unknown, T>;

/** The function that it makes must see every delta, whatever it is to write. */
function updaterFor<T>(target: Target<T>): (delta: Delta<T>, writes: 'none' | 'changes' | 'all') => void {
  if (target instanceof Map) {
    return (delta, writes) => {
      const { rows } = delta;
      checkKind('bind', rows, 'cache');
      if (writes === 'all') target.clear();
      if (writes === 'all') for (const row of rows.inOrder()) target.set(rows.key(row), rows.item(row));
      if (writes === 'changes')
        for (const change of delta.unpack().changes) applyToMap(target, change as never);
    };
  }
  if ('keyOf' in target) {
    const keyed = new Rekeying('bind', target.keyOf);
    return (delta, writes) => {
      keyed.update(delta);
      const news = keyed.seal();
      if (writes === 'changes') target.applyChanges(news.unpack() as CacheChangeSet<T, never>);
      keyed.release();
      if (writes === 'all') target.editDiff(keyed.rows.itemsOf());
    };
  }
  const toList = rowsAsList<T>();
  return (delta, writes) => {
    const changeSet = delta.isBlank ? undefined : toList(delta);
    if (writes === 'none') return;
    if (Array.isArray(target))
      updateArray(target, writes === 'all' ? undefined : changeSet!.changes, () => delta.rows.itemsOf());
    else if (writes === 'all') target.editDiff(delta.rows.itemsOf());
    else target.applyChanges(changeSet!);
  };
}
