import type { Key } from './shown-rows.js';

/** Where news came from, and when its request began. A push begins when it arrives. Times are ticks of one counter. */
export interface Origin {
  readonly kind: 'page' | 'answer' | 'push';
  readonly beganAt: number;
}

/** The latest change of one row. */
export interface Note extends Origin {
  readonly arrivedAt: number;
  readonly isRemoval: boolean;
  /** Of a removal: the last version that was known. */
  readonly version?: unknown;
  /** Whether the row was removed before, and has come back. */
  readonly isRevival?: boolean;
  /** Whether the row was made here, from a write that the server confirmed without sending the row. */
  readonly isGuess?: boolean;
}

/** So many notes are kept at least, and twice as many at most. */
const USUAL_NOTES = 10_000;
/** The same, while a request that is under way may need them. */
const MOST_NOTES = 100_000;

let ticks = 0;

/** A time that is later than all before it. */
export const tick = (): number => ++ticks;

/** What has lately happened to a table's rows, in bounded memory: the older half of the notes is forgotten at a time. */
export class RecentChanges {
  /** A request that began before this time cannot be judged any more. */
  forgottenUpTo = 0;
  /** The loads that are under way. */
  readonly loads = new Set<{ readonly beganAt: number }>();
  private newer = new Map<Key, Note>();
  private older = new Map<Key, Note>();
  private olderUpTo = 0;

  get isEmpty(): boolean {
    return this.newer.size + this.older.size === 0;
  }

  get(key: Key): Note | undefined {
    return this.newer.get(key) ?? this.older.get(key);
  }

  set(key: Key, note: Note): void {
    const { size } = this.newer.set(key, note);
    if (size < USUAL_NOTES) return;
    if (size < MOST_NOTES) for (const { beganAt } of this.loads) if (beganAt < this.olderUpTo) return;
    this.forgottenUpTo = this.olderUpTo;
    [this.older, this.newer, this.olderUpTo] = [this.newer, new Map(), tick()];
  }
}
