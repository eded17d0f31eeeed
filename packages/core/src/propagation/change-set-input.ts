import type { Observable } from 'rxjs';
import { ChangeSetError } from '../changes/change-set-error.js';
import type { ChangeSet } from '../changes/change-set.js';
import { checkChangeSet } from '../changes/check-change.js';
import { composeChanges } from '../changes/compose-changes.js';
import { Input, type InputOwner } from './input.js';
import type { ChangeInput } from './operation.js';
import { scheduler } from './scheduler.js';

/** Holds changesets until the operator runs, and names a stream that does not start exactly once. */
export class ChangeSetInput<S extends ChangeSet> extends Input implements ChangeInput<S> {
  /** Whether a further initial changeset is a new start, which voids what waits. */
  restarts = false;
  protected started = false;
  private first: S | undefined = undefined;
  private all: S[] | undefined = undefined;

  constructor(
    owner: InputOwner,
    stream: Observable<unknown>,
    protected readonly name: string,
    private readonly onArrival?: () => void,
  ) {
    super(owner, stream, true);
  }

  override get isAwaited(): boolean {
    return !this.started;
  }

  take(): S | undefined {
    const { first, all } = this;
    this.first = this.all = undefined;
    return all ? composeChanges(all) : first;
  }

  override unsubscribe(): void {
    this.first = this.all = undefined;
    super.unsubscribe();
  }

  protected override get changeSets(): Observable<unknown> {
    return this.stream;
  }

  protected push(value: unknown): boolean | void {
    const changeSet = value as S;
    checkChangeSet(this.name, changeSet);
    if (changeSet.initial) {
      if (this.started && !this.restarts) throw secondStart(this.name);
      this.started = true;
      this.first = this.all = undefined;
    } else {
      if (!this.started) throw missedStart(this.name);
      scheduler.refreshes.note(changeSet.changes);
    }
    if (this.first) (this.all ??= [this.first]).push(changeSet);
    else this.first = changeSet;
    this.onArrival?.();
  }
}

function secondStart(name: string): ChangeSetError {
  return new ChangeSetError(
    `${name}: got a second initial changeset. Use mergeChanges in place of merge, switchChanges in place ` +
      `of switchMap or switchAll, and resync after retry`,
  );
}

function missedStart(name: string): ChangeSetError {
  return new ChangeSetError(
    `${name}: the first changeset was not initial, so the start was missed (share, shareReplay, skip). ` +
      `Use shareChanges to share a stream`,
  );
}
