import { type CacheChange, type Change, type ChangeSet, changeSetOf } from '../changes/change-set.js';
import { netByKey } from '../changes/compose-changes.js';
import { invertChange } from '../changes/invert-changes.js';
import { isWorthNetting } from '../changes/net-changes.js';
import { scheduler } from '../propagation/scheduler.js';
import { NONE, append } from '../structures/append.js';
import type { Backing } from './backing.js';

/** The changes that a backing has had and its subscribers have not. They can be undone, for good or for a look. */
export class EditLog<T> {
  /** Whether the backing now shows the state before these changes. */
  rewound = false;
  /** How many changes have been dropped in all: the position of the first one that is still here. */
  dropped = 0;
  private changes: Change<T>[] = NONE;
  /** The transaction that already knows how to roll these changes back. */
  private frame = 0;
  /** How many changes it held after the last netting; and that plus all written since, undone ones too. */
  private lengthAfterNetting = 0;
  private written = 0;
  /** How many changes the backing has begun and not finished. */
  private unfinished = 0;

  /** @param reader Keeps a snapshot of the backing, which a change voids and a rollback restores. */
  constructor(
    private readonly backing: Backing<T>,
    private readonly reader: { snapshot: unknown },
  ) {}

  get length(): number {
    return this.changes.length;
  }

  get isBroken(): boolean {
    return this.unfinished > 0;
  }

  write(change: Change<T>): void {
    if (scheduler.frame !== 0 && scheduler.frame !== this.frame) this.joinTransaction();
    this.unfinished++;
    this.backing.apply(change);
    this.changes = append(this.changes, change);
    this.unfinished--;
    this.written++;
    this.reader.snapshot = undefined;
  }

  /** Undoes the later changes for good. */
  truncate(length: number): void {
    this.rewind(false);
    this.unfinished++;
    while (this.changes.length > length) this.backing.apply(invertChange(this.changes.pop()!));
    this.unfinished--;
    this.reader.snapshot = undefined;
  }

  rewind(rewound: boolean): void {
    if (rewound === this.rewound) return;
    this.rewound = rewound;
    this.unfinished++;
    const changes = rewound ? this.changes.map(invertChange).reverse() : this.changes;
    for (const change of changes) this.backing.apply(change);
    this.unfinished--;
    this.reader.snapshot = undefined;
  }

  /** Reads the backing as it was before these changes. */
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
    const { kind } = this.backing;
    const changes = this.changes.slice(Math.max(0, start), end);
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
    this.lengthAfterNetting = this.written = 0;
    this.changes = count === changes.length ? NONE : changes.splice(count);
    return changes;
  }

  /** Drops all changes, and leaves the backing as it is. */
  forget(): void {
    this.take(this.length);
    this.unfinished = 0;
    this.rewound = false;
    this.reader.snapshot = undefined;
  }

  /**
   * Keeps a log that is held back as small as its effect. Call it between rounds.
   * @param positions Where readers stand. Each goes on meaning the same state.
   */
  netIfLong(positions: readonly number[]): void {
    const { backing, reader } = this;
    if (!isWorthNetting(this.written, this.lengthAfterNetting, backing.size)) return;
    const { snapshot } = reader;
    const start = Math.max(this.dropped, ...positions) - this.dropped;
    const [read, unread] = [this.changes.slice(0, start), this.changes.slice(start)];
    this.truncate(0);
    backing.commit();
    // Netting what was read would move a position within it.
    const isSplit = positions.some((position) => position < this.dropped + start);
    for (const change of isSplit ? backing.renew(read) : backing.net(read)) this.write(change);
    this.dropped += start - this.length;
    for (const change of backing.net(unread)) this.write(change);
    this.lengthAfterNetting = this.written = this.length;
    reader.snapshot = snapshot;
  }

  private joinTransaction(): void {
    const { length, reader } = this;
    const { snapshot } = reader;
    this.frame = scheduler.frame;
    scheduler.onRollback(() => {
      this.truncate(length);
      reader.snapshot = snapshot;
    });
  }
}
