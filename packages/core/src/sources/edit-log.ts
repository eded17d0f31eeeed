import { type CacheChange, type Change, type ChangeSet, changeSetOf } from '../changes/change-set.js';
import { netByKey } from '../changes/compose-changes.js';
import { invertChange } from '../changes/invert-changes.js';
import { scheduler } from '../propagation/scheduler.js';
import { NONE, append } from '../structures/append.js';
import type { Store } from './stores.js';

/** The changes that a store has had and its subscribers have not. They can be undone, for good or for a look. */
export class EditLog<T, S extends ChangeSet> {
  /** Whether the store now shows the state before these changes. */
  rewound = false;
  /** How many changes have been dropped in all: the position of the first one that is still here. */
  dropped = 0;
  private changes: Change[] = [];

  constructor(private readonly store: Store<T, S>) {}

  get length(): number {
    return this.changes.length;
  }

  write(change: Change): void {
    this.store.apply(change);
    this.changes = append(this.changes, change);
  }

  truncate(length: number): void {
    this.rewind(false);
    while (this.changes.length > length) this.store.apply(invertChange(this.changes.pop()!));
  }

  rewind(rewound: boolean): void {
    if (rewound === this.rewound) return;
    this.rewound = rewound;
    const changes = rewound ? this.changes.map(invertChange).reverse() : this.changes;
    for (const change of changes) this.store.apply(change);
  }

  /** The changes from `start` on, as a changeset. */
  read(start: number): S {
    const { kind } = this.store;
    const changes = this.changes.slice(start);
    const mayRepeatKeys =
      kind === 'cache' && changes.length > 1 && changes.some(({ reason }) => reason !== 'add');
    if (mayRepeatKeys) scheduler.refreshes.note(changes);
    return changeSetOf(kind, false, mayRepeatKeys ? netByKey(changes as CacheChange<T, unknown>[]) : changes);
  }

  /** Forgets the first changes, which are being delivered. */
  drop(count: number): void {
    this.dropped += count;
    this.changes = count === this.changes.length ? NONE : this.changes.slice(count);
    if (this.changes.length === 0) this.store.commit();
  }
}
