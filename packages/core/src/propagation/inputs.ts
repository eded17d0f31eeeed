import type { Unsubscribable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import { ChangeSetError } from '../changes/change-set-error.js';
import type { ChangeSet } from '../changes/change-set.js';
import { composeChanges } from '../changes/compose-changes.js';
import { scheduler } from './scheduler.js';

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

export class ControlBuffer<V> implements Control<V> {
  value: V | undefined = undefined;
  private changed = false;

  push(value: V): void {
    this.value = value;
    this.changed = true;
  }

  take(): boolean {
    const { changed } = this;
    this.changed = false;
    return changed;
  }
}

/** Holds changesets until the operator runs, and names a stream that does not start exactly once. */
export class ChangeBuffer<S extends ChangeSet> implements ChangeInput<S> {
  subscription: Unsubscribable | undefined = undefined;
  private started = false;
  private first: S | undefined = undefined;
  private all: S[] | undefined = undefined;

  constructor(private readonly name: string) {}

  push(changeSet: S): void {
    checkStart(this.name, changeSet, this.started);
    this.started = true;
    if (!changeSet.initial) scheduler.refreshes.note(changeSet);
    if (this.first) (this.all ??= [this.first]).push(changeSet);
    else this.first = changeSet;
  }

  take(): S | undefined {
    const { first, all } = this;
    this.first = this.all = undefined;
    return all ? composeChanges(all) : first;
  }

  unsubscribe(): void {
    this.first = this.all = undefined;
    this.subscription?.unsubscribe();
  }
}

function checkStart(name: string, changeSet: ChangeSet, started: boolean): void {
  if (!Array.isArray(changeSet?.changes)) {
    throw new TypeError(
      `${name}: expected a changeset, got ${describe(changeSet)}; start from source.connect()`,
    );
  }
  if (changeSet.initial && started) {
    throw new ChangeSetError(
      `${name}: got a second initial changeset. Use mergeChanges in place of merge, switchChanges in place ` +
        `of switchMap or switchAll, and resync after retry`,
    );
  }
  if (!changeSet.initial && !started) {
    throw new ChangeSetError(
      `${name}: the first changeset was not initial, so the start was missed (share, shareReplay, skip). ` +
        `Use shareChanges to share a stream`,
    );
  }
}
