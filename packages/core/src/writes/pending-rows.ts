import { type CacheChangeSet, isSame } from '../changes/change-set.js';
import type { Absent } from '../changes/check-change.js';
import type { NetChange } from './write-queue.js';
import type { WriteTable } from './write-table.js';
import type { Fields } from './write.js';
import type { Writer } from './writer.js';

/**
 * One subscription's copy of the pending changes. It is updated in the same wave as that subscription's confirmed rows.
 */
export class PendingRows {
  /** The keys whose pending changes differ since the last wave, so that their rows must be computed again. */
  readonly changed = new Set<unknown>();
  private readonly netChanges = new Map<unknown, NetChange>();
  /** The keys whose pending add may have been confirmed in this wave. The confirmed row may arrive in the same wave. */
  private readonly justAdded = new Set<unknown>();

  constructor(
    private readonly writer: Writer,
    private readonly table: WriteTable,
  ) {}

  get isEmpty(): boolean {
    return this.netChanges.size === 0;
  }

  /** Whether an arriving confirmed row could be the server's version of a pending add, or could have a temporary key. */
  get expectsRows(): boolean {
    return !this.isEmpty || this.justAdded.size > 0 || this.table.hasRenames;
  }

  /** Call it when the rows of `changed` have been revised. */
  endWave(): void {
    this.changed.clear();
    this.justAdded.clear();
  }

  hear({ changes }: CacheChangeSet<NetChange, unknown>): void {
    for (const { reason, key, item } of changes) {
      if (this.netChanges.get(key)?.startsWithAdd) this.justAdded.add(key);
      this.set(key, reason === 'remove' ? undefined : item);
    }
  }

  /** Call it for each confirmed row that is added. */
  notice(key: unknown, item: Fields): void {
    this.table.forgetTemporary(key);
    const temporary = this.table.addedAs?.(item);
    if (temporary !== null && temporary !== undefined && !isSame(temporary, key)) this.follow(temporary, key);
  }

  /** A confirmed row, or ABSENT, with its pending changes applied. */
  over(key: unknown, confirmed: Fields | Absent): Fields | Absent {
    return this.table.over(confirmed, this.netChanges.get(key));
  }

  /** The writer's own new key shows only in the next round, so this copy moves the changes ahead of it. */
  private follow(temporary: unknown, key: unknown): void {
    const net = this.netChanges.get(temporary);
    if (!net?.startsWithAdd && !this.justAdded.has(temporary)) return;
    this.set(temporary, undefined);
    if (net) this.set(key, { ...net, key, base: net.base && { ...net.base, isRekeyed: true } });
    this.writer.rekey(this.table, temporary, key);
  }

  private set(key: unknown, net: NetChange | undefined): void {
    if (net) this.netChanges.set(key, net);
    else this.netChanges.delete(key);
    this.changed.add(key);
  }
}
