import { type CacheChangeSet, isSame } from '../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import { layOver } from './lay-over.js';
import type { Line } from './lines.js';
import type { WriteChange } from './write-types.js';
import type { Writer } from './writer.js';

/** The pending changes as one stream has heard of them, which is in step with its confirmed rows. */
export class PendingRows<T, K> {
  /** The keys whose rows are to be revised. */
  readonly changed = new Set<K>();
  private readonly changes = new Map<K, readonly WriteChange<T, K>[]>();
  /** By the key that it was added under, the key that the server has given a row. It shows under the first until it comes. */
  private readonly standIns = new Map<K, K>();

  /** The keys whose add may have ended in this wave. Its row may come in the same one. */
  private readonly justAdded = new Set<K>();

  constructor(private readonly writer: Writer<T, K>) {}

  get isEmpty(): boolean {
    return this.changes.size === 0;
  }

  /** Whether a confirmed row may be the one that an add stands for. */
  get expectsRows(): boolean {
    return !this.isEmpty || this.justAdded.size > 0;
  }

  /** Call it when the rows of `changed` have been revised. */
  endWave(): void {
    this.changed.clear();
    this.justAdded.clear();
  }

  hear({ changes }: CacheChangeSet<Line<T, K>, K>): void {
    for (const { reason, key, item } of changes) {
      if (this.changes.get(key)?.[0].type === 'add') this.justAdded.add(key);
      this.set(key, reason === 'remove' ? undefined : item.changes);
    }
  }

  /** Call it for a confirmed row that comes or goes. It may be the one that a pending add stands for. */
  notice(key: K, item: T): void {
    const first = this.writer.options.addedAs?.(item);
    if (first !== null && first !== undefined && !isSame(first, key)) this.follow(first, key);
    this.reviseStandIn(key);
  }

  /** What shows of a confirmed row. */
  over(key: K, item: T): T | Absent {
    const changes = this.changes.get(key);
    return changes ? layOver(item, changes, this.writer.options.keyOf) : item;
  }

  /** What shows under a key that no confirmed row has. */
  alone(key: K, isConfirmed: (key: K) => boolean): T | Absent {
    const { keyOf } = this.writer.options;
    const given = this.standIns.get(key);
    if (given !== undefined && isConfirmed(given)) return ABSENT;
    const row = layOver(ABSENT, this.changes.get(given ?? key) ?? [], keyOf);
    return isAbsent(row) || isSame(keyOf(row), key) ? row : ABSENT;
  }

  private follow(first: K, key: K): void {
    const changes = this.changes.get(first) ?? [];
    if (changes[0]?.type !== 'add' && !this.justAdded.has(first)) return;
    const moved = [...changes.map((change) => ({ ...change, key })), ...(this.changes.get(key) ?? [])];
    this.set(first, undefined);
    this.set(key, moved.length > 0 ? moved : undefined);
    this.writer.rekey(first, key);
  }

  private set(key: K, changes: readonly WriteChange<T, K>[] | undefined): void {
    const before = this.reviseStandIn(key);
    if (before !== undefined) this.standIns.delete(before);
    if (changes) this.changes.set(key, changes);
    else this.changes.delete(key);
    this.changed.add(key);
    const after = this.reviseStandIn(key);
    if (after !== undefined) this.standIns.set(after, key);
  }

  /** Gives the other key under which the row of this one was added, if there is one. */
  private reviseStandIn(key: K): K | undefined {
    const first = this.changes.get(key)?.[0];
    const addedAs = first?.type === 'add' ? this.writer.options.keyOf(first.item) : key;
    if (isSame(addedAs, key)) return undefined;
    this.changed.add(addedAs);
    return addedAs;
  }
}
