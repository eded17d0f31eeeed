/// <reference lib="esnext.disposable" preserve="true" />
// The sources folder holds the collections that users edit, their read-only views, and undo. An edit shows in its
// source at once, is published when the outermost edit ends, and is rolled back whole if it throws.
import type { Observable } from 'rxjs';
import { toItems } from '../changes/arguments.js';
import { type Change, type ChangeSet, growthOf } from '../changes/change-set.js';
import { checkChangeSet, checkKind } from '../changes/check-change.js';
import { scheduler } from '../propagation/scheduler.js';
import { checkStackRoom, doubtStackRoom } from '../propagation/stack-room.js';
import { checkSynchronous, transaction } from '../propagation/transaction.js';
import { Collection } from './collection.js';
import { EditLog } from './edit-log.js';
import type { Handle } from './handle.js';
import { SourceEmitter } from './source-emitter.js';
import { Previews } from './previews.js';
import { withoutDrafts } from './drafts.js';
import type { Backing } from './backing.js';

/** What SourceList and SourceCache have in common. */
export abstract class Source<T, S extends ChangeSet> extends Collection<T, S> {
  /** @internal */
  readonly log: EditLog<T>;
  /** @internal */
  readonly emitter: SourceEmitter<T>;
  /** @internal */
  declare protected readonly content: Backing<T>;

  /** @internal */
  constructor(backing: Backing<T>) {
    super(backing);
    this.log = new EditLog(backing, this);
    this.emitter = new SourceEmitter(this, backing, this.log);
  }

  /** @internal A facade has this too, and gives the source behind it. */
  get source(): Source<T, S> {
    return this;
  }

  /** Whether `dispose` was called. */
  get isDisposed(): boolean {
    return this.emitter.isClosed;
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

  /** The items that an edit replaces, each with its successor, while the source still shows the old state. */
  get beforeReplaced(): Observable<readonly { item: T; previous: T }[]> {
    return this.before().select((changes) => {
      const pairs = changes.flatMap((change) =>
        change.reason === 'replace' ? { item: change.item, previous: change.previous } : [],
      );
      return pairs.length > 0 ? pairs : undefined;
    });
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
    checkChangeSet('applyChanges', changeSet);
    checkKind('applyChanges', changeSet, this.content.kind);
    this.edit(() => {
      for (const change of changeSet.changes as readonly Change<T>[]) {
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
    this.emitter.suspensions++;
    const dispose = (): void => {
      if (!held) return;
      held = false;
      if (--this.emitter.suspensions === 0) this.emitter.send();
    };
    return { dispose, [Symbol.dispose]: dispose };
  }

  /** Delivers what is pending and completes the streams. The content stays readable; an edit throws. */
  dispose(): void {
    if (this.emitter.isClosed) return;
    this.emitter.isClosed = true;
    this.emitter.send();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  override asPublished<R>(read: () => R): R {
    return this.log.asPublished(read);
  }

  /** @internal What subscribers have been told, as an initial changeset. */
  published(): ChangeSet<T> {
    return this.content.published();
  }

  /** @internal For a facade: these changes, which may be none, are about to be delivered. */
  sealed(_changes: readonly Change<T>[]): void {}

  /** @internal A change from outside as this source would have written it: naming the very items it holds. */
  protected abstract adopt(change: Change<T>): Change<T>;

  /** @internal Every edit starts here, before it reads anything. */
  protected begin(): void {
    if (this.emitter.isClosed && !this.emitter.isEnforcing)
      throw new Error('Cannot edit a collection after dispose()');
    if (!scheduler.flushing) {
      checkStackRoom();
      this.recover();
    }
    if (this.log.rewound) this.log.rewind(false);
  }

  /** @internal After an edit that overflowed the stack, no one knows what the subscribers have heard. */
  protected override recover(): void {
    if (!this.emitter.isBroken || scheduler.flushing) return;
    doubtStackRoom();
    checkStackRoom();
    this.emitter.recover();
    this.publisher.failSubscribers(new RangeError('The call stack overflowed in an edit; subscribe again'));
  }

  /** @internal Copies an argument's items, to be held. */
  protected accept(call: string, items: Iterable<T>): T[] {
    return withoutDrafts(toItems(call, items));
  }

  /** @internal Makes a change inside an edit. */
  protected write(change: Change<T>): void {
    scheduler.addOrigin(this.emitter);
    this.log.write(change);
  }

  /** @internal Makes a change that is a whole edit. */
  protected commit(change: Change<T>): void {
    this.write(change);
    scheduler.flush();
  }

  private before(): Previews<T> {
    const previews = (this.emitter.previews ??= new Previews((shown) => this.log.rewind(shown)));
    if (this.publisher.ending) previews.complete();
    return previews;
  }
}
