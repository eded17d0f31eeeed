import { Subscription } from 'rxjs';
import { checkFunction } from '../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../changes/change-set.js';
import { type DiffOptions, diffOptions } from '../changes/diff.js';
import { scheduler } from '../propagation/scheduler.js';
import { transaction } from '../propagation/transaction.js';
import { type Editable, sourceOf } from './editable.js';
import type { SourceCache } from './source-cache.js';
import type { SourceList } from './source-list.js';

/**
 * A store of immutable states, as Redux and Zustand have them.
 * @example
 * const store: StateStore<{ todos: Todo[] }> = configureStore({ reducer });
 */
export interface StateStore<State> {
  /** The current state. */
  getState(): State;
  /** Calls the listener after each change, until the returned function is called. */
  subscribe(listener: () => void): () => void;
}

/**
 * Keeps a source equal to a part of a store's state, now and until unsubscribed or the source is disposed.
 * Only what differs is emitted. For a list, pass `keyOf` so that an updated item is a `replace`.
 *
 * Cost: O(1) for a state in which the selected part is the same object; otherwise that of `editDiff`.
 * @example
 * feedFromStore(todos, store, (state) => state.todos, { keyOf: (todo) => todo.id });
 */
export function feedFromStore<S extends ChangeSet, State>(
  source: Editable<S>,
  store: StateStore<State>,
  select: (state: State) => Iterable<ItemOf<S>> | ReadonlyMap<unknown, ItemOf<S>>,
  options: DiffOptions<ItemOf<S>> = {},
): Subscription {
  const call = 'feedFromStore(source, store, select)';
  const target = sourceOf(call, source) as unknown as SourceList<ItemOf<S>> | SourceCache<ItemOf<S>, unknown>;
  checkFunction(call, 'store.getState', store?.getState);
  checkFunction(call, 'select', select);
  const diffing = diffOptions(call, options);
  let previous: unknown = {};
  const sync = (): void => {
    const selected = select(store.getState());
    if (selected === previous || target.isDisposed) return;
    const items = (selected instanceof Map ? selected.values() : selected) as Iterable<ItemOf<S>>;
    transaction(() => {
      if ('keyOf' in target) target.editDiff(items, diffing.equals);
      else target.editDiff(items, diffing);
      previous = selected;
      // A rollback puts the source back, but not the store.
      scheduler.onRollback(() => (previous = {}));
    });
  };
  // Listening starts first: a subscriber of the source may answer the first edit by changing the store.
  const subscription = new Subscription(store.subscribe(sync));
  try {
    sync();
  } catch (error) {
    subscription.unsubscribe();
    throw error;
  }
  subscription.add(target.countChanged.subscribe({ complete: () => subscription.unsubscribe() }));
  return subscription;
}
