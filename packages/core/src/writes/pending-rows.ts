import { type CacheChangeSet, isSame } from '../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import { layOver } from './lay-over.js';
import type { WriteQueue } from './write-queues.js';
import type { WriteChange } from './write-types.js';
import type { Writer } from './writer.js';

/**
 * One subscription's copy of the pending changes. It is updated in the same wave as that subscription's confirmed rows.
 */
export class PendingRows<T, K> {
  /** The keys whose pending changes differ since the last wave, so that their rows must be computed again. */
  readonly changed = new Set<K>();
  private readonly changes = new Map<K, readonly WriteChange<T, K>[]>();
  /**
   * By temporary key, the key that the server has given the row. The row shows under its temporary key until the
   * confirmed row arrives.
   */
  private readonly standIns = new Map<K, K>();

  /** The keys whose pending add may have been confirmed in this wave. The confirmed row may arrive in the same wave. */
  private readonly justAdded = new Set<K>();

  constructor(private readonly writer: Writer<T, K>) {}

  get isEmpty(): boolean {
    return this.changes.size === 0;
  }

  /** Whether an arriving confirmed row could be the server's version of a pending add. */
  get expectsRows(): boolean {
    return !this.isEmpty || this.justAdded.size > 0;
  }

  /** Call it when the rows of `changed` have been revised. */
  endWave(): void {
    this.changed.clear();
    this.justAdded.clear();
  }

  hear({ changes }: CacheChangeSet<WriteQueue<T, K>, K>): void {
    for (const { reason, key, item } of changes) {
      if (this.changes.get(key)?.[0].type === 'add') this.justAdded.add(key);
      this.set(key, reason === 'remove' ? undefined : item.changes);
    }
  }

  /** Call it for each confirmed row that is added or removed, since it may be the server's version of a pending add. */
  notice(key: K, item: T): void {
    const first = this.writer.options.addedAs?.(item);
    if (first !== null && first !== undefined && !isSame(first, key)) this.follow(first, key);
    this.reviseStandIn(key);
  }

  /** A confirmed row with its pending changes applied, or ABSENT if it is being removed. */
  over(key: K, item: T): T | Absent {
    const changes = this.changes.get(key);
    return changes ? layOver(item, changes, this.writer.options.keyOf) : item;
  }

  /** The row to show under a key that has pending changes but no confirmed row, or ABSENT. */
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

  /** Marks for revision the temporary key under which this key's row was added, if there is one, and returns it. */
  private reviseStandIn(key: K): K | undefined {
    const first = this.changes.get(key)?.[0];
    const addedAs = first?.type === 'add' ? this.writer.options.keyOf(first.item) : key;
    if (isSame(addedAs, key)) return undefined;
    this.changed.add(addedAs);
    return addedAs;
  }
}
