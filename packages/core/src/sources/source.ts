/// <reference lib="esnext.disposable" preserve="true" />
import type { Observable } from 'rxjs';
import { type Change, type ChangeSet, growthOf } from '../changes/change-set.js';
import { checkKind } from '../changes/check-change.js';
import { COMPLETED } from '../propagation/publisher.js';
import { scheduler } from '../propagation/scheduler.js';
import { checkSynchronous, transaction } from '../propagation/transaction.js';
import { Collection } from './collection.js';
import { EditLog } from './edit-log.js';
import type { Handle } from './handle.js';
import { Previews } from './previews.js';
import type { Store } from './stores.js';

/** @internal Sees an edit before it is delivered, and may add changes of its own, as a size limit does. */
export interface Rule<S> {
  observe?(changeSet: S): void;
  enforce?(): void;
  /** No rule has more to add. */
  conclude?(): void;
}

/** What SourceList and SourceCache have in common: edits, rollback, suspension and the before-events. */
export abstract class Source<T, S extends ChangeSet> extends Collection<T, S> {
  /** @internal */
  readonly rules = new Set<Rule<S>>();
  /** @internal */
  readonly log: EditLog<T, S>;
  /** @internal */
  declare protected readonly content: Store<T, S>;
  private disposed = false;
  private suspensions = 0;
  private scheduled = false;
  /** The transaction that already knows how to roll this source back. */
  private frame = 0;
  /** This round's changeset, and how much of the log it covers. */
  private outgoing: S | undefined = undefined;
  private outgoingLength = 0;
  private previews: Previews<T> | undefined = undefined;

  /** @internal */
  constructor(store: Store<T, S>) {
    super(store);
    this.log = new EditLog(store);
  }

  /** @internal A facade has this too, and gives the source behind it. */
  get source(): Source<T, S> {
    return this;
  }

  /** Whether `dispose` was called. */
  get isDisposed(): boolean {
    return this.disposed;
  }

  /** The items that an edit adds, while the source still shows the old state. */
  get beforeAdded(): Observable<readonly T[]> {
    return this.before().items('add');
  }

  /** The items that an edit removes, while the source still shows the old state. */
  get beforeRemoved(): Observable<readonly T[]> {
    return this.before().items('remove');
  }

  /** The items that an edit moves, while the source still shows the old state. A cache moves none. */
  get beforeMoved(): Observable<readonly T[]> {
    return this.before().items('move');
  }

  /** The old count, when an edit is about to change it. */
  get countChanging(): Observable<number> {
    return this.before().select((changes) => (growthOf(changes) === 0 ? undefined : this.count));
  }

  /**
   * Makes one changeset of all that `action` does. Reads see its writes. If it throws, nothing has changed.
   * @example
   * list.edit((l) => { l.removeAt(0); l.add('z'); });
   */
  edit(action: (source: this) => void): void {
    checkSynchronous('edit(action)', action);
    this.begin();
    transaction(() => action(this));
  }

  /**
   * Applies a changeset, such as one from a worker or from `invertChanges`, as one edit. If a change does not
   * fit, that is a `ChangeSetError` and nothing has changed. O(log n) a change.
   * @example
   * list.applyChanges(invertChanges(changeSet));
   */
  applyChanges(changeSet: S): void {
    checkKind('applyChanges', changeSet, this.content.kind);
    this.edit(() => {
      for (const change of changeSet.changes) {
        this.content.check('applyChanges', change);
        this.write(this.adopt(change));
      }
    });
  }

  /**
   * Holds changes back until every handle is disposed; then they arrive as one changeset. Unlike an edit,
   * it may span `await`, and rolls nothing back.
   * @example
   * using quiet = list.suppressChangeNotifications();
   */
  suppressChangeNotifications(): Handle {
    let held = true;
    this.suspensions++;
    const dispose = (): void => {
      if (!held) return;
      held = false;
      if (--this.suspensions === 0) this.notify();
    };
    return { dispose, [Symbol.dispose]: dispose };
  }

  /** Delivers what is pending and completes the streams. The content stays readable; an edit throws. */
  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.notify();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  override asPublished<R>(read: () => R): R {
    if (this.log.length === 0 || this.log.rewound) return read();
    const { snapshot } = this;
    this.rewind(true);
    try {
      return read();
    } finally {
      this.rewind(false);
      this.snapshot = snapshot;
    }
  }

  /** @internal Has a round deliver what is pending. */
  notify(): void {
    this.schedule();
    scheduler.flush();
  }

  /** @internal */
  prepare(): void {
    if (this.suspensions === 0 || this.disposed) {
      if (this.rules.size > 0) this.enforceRules();
      this.outgoing = this.log.read(0);
      this.outgoingLength = this.log.length;
    }
    this.scheduled = false;
  }

  /** @internal */
  preview(): void {
    if (this.outgoing?.changes.length) this.previews?.fire(this.outgoing.changes as readonly Change<T>[]);
  }

  /** @internal */
  seal(): void {
    const { outgoing } = this;
    if (!outgoing) return;
    this.outgoing = undefined;
    this.log.drop(this.outgoingLength);
    if (outgoing.changes.length > 0) this.stage(outgoing);
    this.sealed(outgoing);
  }

  /** @internal */
  override deliver(): void {
    super.deliver();
    if (!this.disposed || this.log.length > 0) return;
    this.end(COMPLETED);
    this.previews?.complete();
  }

  /** @internal */
  discard(): void {
    if (this.suspensions > 0) return;
    this.log.truncate(0);
    this.snapshot = undefined;
  }

  /** @internal For a facade: this changeset, which may be empty, is about to be delivered. */
  protected sealed(_changeSet: S): void {}

  /** @internal A change from outside as this source would have written it: naming the very items it holds. */
  protected abstract adopt(change: S['changes'][number]): Change<T>;

  /** @internal Every edit starts here, before it reads anything. */
  protected begin(): void {
    if (this.disposed) throw new Error('Cannot edit a collection after dispose()');
    if (this.log.rewound) this.rewind(false);
  }

  /** @internal Makes a change. Outside of a transaction, `notify` must follow. */
  protected write(change: Change<T>): void {
    if (scheduler.frame !== 0 && scheduler.frame !== this.frame) this.joinTransaction();
    this.log.write(change);
    this.snapshot = undefined;
  }

  /** @internal Makes a change that is a whole edit. */
  protected commit(change: Change<T>): void {
    this.write(change);
    this.notify();
  }

  private joinTransaction(): void {
    const { snapshot } = this;
    const { length } = this.log;
    this.frame = scheduler.frame;
    this.schedule();
    scheduler.undo.push(() => {
      this.log.truncate(length);
      this.snapshot = snapshot;
    });
  }

  private schedule(): void {
    if (!this.scheduled) scheduler.addOrigin(this);
    this.scheduled = true;
  }

  private rewind(rewound: boolean): void {
    if (rewound !== this.log.rewound) this.snapshot = undefined;
    this.log.rewind(rewound);
  }

  /** Rules take turns, and each sees what the others did, until none has anything to add. */
  private enforceRules(): void {
    // They apply to a source's last edit too, though it is disposed by now.
    const { disposed } = this;
    this.disposed = false;
    let seen = 0;
    do {
      const unseen = this.log.read(seen);
      seen = this.log.length;
      for (const rule of this.rules) rule.observe?.(unseen);
      for (const rule of this.rules) if (this.log.length === seen) rule.enforce?.();
    } while (this.log.length > seen);
    this.disposed ||= disposed;
    for (const rule of this.rules) rule.conclude?.();
  }

  private before(): Previews<T> {
    this.previews ??= new Previews((shown) => this.rewind(shown));
    if (this.publisher.ending) this.previews.complete();
    return this.previews;
  }
}
