import type { Observable, Unsubscribable } from 'rxjs';
import type { CacheChange, ChangeSet, ItemOf, KeyOf, ListChange } from '../changes/change-set.js';

/**
 * A stream of changesets, as an operator reads it.
 * @example
 * const input = operation.changes(source);
 * return () => console.log(input.take()?.changes);
 */
export interface ChangeInput<S> extends Unsubscribable {
  /** All that arrived since the last call, as one changeset. */
  take(): S | undefined;
}

/**
 * A value that may change, as an operator reads it.
 * @example
 * const limit = operation.control(limit$);
 * return () => limit.take() && console.log(limit.value);
 */
export interface Control<V> {
  /** The latest value; undefined until there is one. */
  readonly value: V | undefined;
  /** Whether a value arrived since the last call. */
  take(): boolean;
}

/**
 * One subscription to an operator, as the operator sees it. An input's error ends the subscription, and
 * every input is released when it ends.
 * @example
 * derive<number>('sizes', (operation) => {
 *   const input = operation.changes(source);
 *   return () => operation.emit(input.take()?.changes.length ?? 0);
 * });
 */
export interface Operation<R> {
  /** Reads a stream of changesets. The operator stays open while it does. `onArrival` must not emit. */
  changes<S extends ChangeSet>(stream: Observable<S>, onArrival?: () => void): ChangeInput<S>;
  /** Reads a value or a stream of values. A stream that completes keeps its last value. */
  control<V>(value: V | Observable<V>): Control<V>;
  /**
   * Calls `onValue`, which must not emit, for each value, and then has the step run. With `keepsOpen`, the
   * operator does not complete before this stream does.
   */
  listen<V>(
    stream: Observable<V>,
    onValue: (value: V) => void,
    options?: { keepsOpen?: boolean },
  ): Unsubscribable;
  /** Emits a value. Call it from the step. */
  emit(value: R): void;
  /** Emits changes as a changeset: the first one is initial, and later empty ones are left out. */
  emitChanges(
    kind: 'list' | 'cache',
    changes: readonly (ListChange<ItemOf<R>> | CacheChange<ItemOf<R>, KeyOf<R>>)[],
  ): void;
  /** Runs `teardown` when the subscription ends, for whatever reason. */
  onTeardown(teardown: () => void): void;
}

/**
 * What an operator does when its inputs have settled: once on subscription, then once an edit. It may run
 * with nothing to take. A step that opens new inputs returns a function, which runs when those have settled.
 * @example
 * const step: Step = () => operation.emitChanges('list', []);
 */
export type Step = () => void | (() => void);
