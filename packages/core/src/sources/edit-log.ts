import { type CacheChange, type Change, type ChangeSet, changeSetOf } from '../changes/change-set.js';
import { netByKey } from '../changes/compose-changes.js';
import { invertChange } from '../changes/invert-changes.js';
import { isWorthNetting } from '../changes/net-changes.js';
import { scheduler } from '../propagation/scheduler.js';
import { NONE, append } from '../structures/append.js';
import type { Store } from './store.js';

/** The changes that a store has had and its subscribers have not. They can be undone, for good or for a look. */
export class EditLog<T> {
  /** Whether the store now shows the state before these changes. */
  rewound = false;
  /** How many changes have been dropped in all: the position of the first one that is still here. */
  dropped = 0;
  private changes: Change<T>[] = NONE;
  /** The transaction that already knows how to roll these changes back. */
  private frame = 0;
  private lengthAfterNetting = 0;

  /** @param reader Keeps a snapshot of the store, which a change voids and a rollback restores. */
  constructor(
    private readonly store: Store<T>,
    private readonly reader: { snapshot: unknown },
  ) {}

  get length(): number {
    return this.changes.length;
  }

  write(change: Change<T>): void {
    if (scheduler.frame !== 0 && scheduler.frame !== this.frame) this.joinTransaction();
    this.store.apply(change);
    this.changes = append(this.changes, change);
    this.reader.snapshot = undefined;
  }

  /** Undoes the later changes for good. */
  truncate(length: number): void {
    this.rewind(false);
    while (this.changes.length > length) this.store.apply(invertChange(this.changes.pop()!));
    this.reader.snapshot = undefined;
  }

  rewind(rewound: boolean): void {
    if (rewound === this.rewound) return;
    this.rewound = rewound;
    const changes = rewound ? this.changes.map(invertChange).reverse() : this.changes;
    for (const change of changes) this.store.apply(change);
    this.reader.snapshot = undefined;
  }

  /** Reads the store as it was before these changes. */
  asPublished<R>(read: () => R): R {
    if (this.length === 0 || this.rewound) return read();
    const { snapshot } = this.reader;
    this.rewind(true);
    try {
      return read();
    } finally {
      this.rewind(false);
      this.reader.snapshot = snapshot;
    }
  }

  /** The changes from `start` on, as a changeset. */
  read(start: number, end = this.length): ChangeSet<T> {
    const { kind } = this.store;
    const changes = this.changes.slice(start, end);
    return changeSetOf(
      kind,
      false,
      kind === 'cache' ? netByKey(changes as CacheChange<T, unknown>[]) : changes,
    );
  }

  /** Hands over the first changes, which are being delivered. */
  take(count: number): Change<T>[] {
    const { changes } = this;
    this.dropped += count;
    this.lengthAfterNetting = 0;
    this.changes = count === changes.length ? NONE : changes.splice(count);
    return changes;
  }

  /** Keeps a log that is held back as small as its effect, from `start` on. Call it between rounds. */
  netIfLong(start: number): void {
    if (!isWorthNetting(this.length - start, this.lengthAfterNetting, this.store.size)) return;
    const { snapshot } = this.reader;
    const tail = this.changes.slice(start);
    this.truncate(start);
    if (start === 0) this.store.commit();
    for (const change of this.store.net(tail)) this.write(change);
    this.lengthAfterNetting = this.length - start;
    this.reader.snapshot = snapshot;
  }

  private joinTransaction(): void {
    const { length, reader } = this;
    const { snapshot } = reader;
    this.frame = scheduler.frame;
    scheduler.undo.push(() => {
      this.truncate(length);
      reader.snapshot = snapshot;
    });
  }
}
