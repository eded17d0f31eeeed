import type { CacheChange, ChangeSet } from '../changes/change-set.js';
import { ABSENT, type Absent, checkCacheChange, isAbsent } from '../changes/check-change.js';
import { netByKey } from '../changes/compose-changes.js';
import { scheduler } from '../propagation/scheduler.js';
import { Delta } from '../rows/passed/delta.js';
import { toList } from '../rows/kept/ranking.js';
import { Table } from '../rows/kept/table.js';
import { NONE, append } from '../structures/append.js';
import { Column, NO_ROW, type RowId } from '../structures/column.js';
import type { Backing } from './backing.js';

/**
 * A change with its row, so that its key is looked up once. A new key has no row until the change is applied.
 * `arrival` orders the keys whose add is yet to be published.
 */
export type Write<T, K> = CacheChange<T, K> & { row: RowId; arrival: number };

/** A class, because V8 moves a literal's allocations to the old generation for good after one bulk load. */
class Written<T, K> {
  constructor(
    readonly reason: CacheChange<T, K>['reason'],
    readonly key: K,
    readonly item: T,
    readonly previous: T | undefined,
    public row: RowId,
    readonly arrival: number,
  ) {}
}

/**
 * The items of a cache source: a table of what has been published, which is what operators read, and above it
 * the latest write of each row that has changed since.
 */
export class CacheBacking<T, K> implements Backing<T> {
  readonly kind = 'cache';
  size = 0;
  private table!: Table<T>;
  private readonly ahead = new Column<Write<T, K>>();
  /** The very latest write. Most edits are of one row, and never reach the column. */
  private last: Write<T, K> | undefined = undefined;
  /** Rows that keep their number for a write alone. */
  private claimed: RowId[] = NONE;
  private arrivals = 0;

  /** @param keyOf Gives a checked key. Of several items with one key, the last counts. */
  constructor(items: readonly T[], keyOf: (item: T) => K) {
    this.load(items, keyOf);
  }

  lookUp(key: K): T | Absent {
    return this.itemAt(this.table.rows.keys.rowOf(key));
  }

  /** Writes straight into the table, for an edit that is published next. */
  put(key: K, item: T): void {
    const { table } = this;
    table.set(table.rowFor(key), item);
    this.size = table.rows.size;
  }

  /** Says that this many writes are to come. */
  expect(count: number): void {
    this.table.expect(count);
  }

  /** The add or the replace that puts an item under a key. */
  upsert(key: K, item: T): Write<T, K> {
    const row = this.table.rows.keys.rowOf(key);
    const previous = this.itemAt(row);
    const write = isAbsent(previous)
      ? new Written('add', key, item, undefined, row, ++this.arrivals)
      : new Written('replace', key, item, previous, row, this.arrivalOf(row));
    return write as Write<T, K>;
  }

  /** The remove or the refresh of a key, if it is present. */
  touch(reason: 'remove' | 'refresh', key: K): Write<T, K> | undefined {
    const row = this.table.rows.keys.rowOf(key);
    const item = this.itemAt(row);
    return isAbsent(item)
      ? undefined
      : (new Written(reason, key, item, undefined, row, this.arrivalOf(row)) as Write<T, K>);
  }

  /** One result for each entry, in order. */
  map<R>(project: (item: T, key: K) => R): R[] {
    const { rows, retired } = this.table;
    let present = toList(rows.inOrder());
    if (this.last) {
      // A retired row may have been written again, and is claimed only when the wave is over.
      const coming = Array.from(new Set(this.claimed.concat(retired))).filter((row) => !rows.has(row));
      coming.sort((a, b) => this.arrivalOf(a) - this.arrivalOf(b));
      present = present.concat(coming).filter((row) => !isAbsent(this.itemAt(row)));
    }
    return present.map((row) => project(this.itemAt(row) as T, rows.keys.keyOf(row) as K));
  }

  toArray(): T[] {
    return this.last ? this.map((item) => item) : this.table.rows.itemsOf();
  }

  start(): Delta<T> {
    return new Delta(this.table.rows, true);
  }

  published(): ChangeSet<T> {
    return this.start().unpack();
  }

  check(name: string, change: CacheChange<T, K>): void {
    checkCacheChange(name, change, this.lookUp(change.key));
  }

  apply(change: Write<T, K>): void {
    if (change.row === NO_ROW)
      this.claimed = append(this.claimed, (change.row = this.table.number(change.key)));
    if (this.last) this.ahead.set(this.last.row, this.last);
    this.last = change;
    if (change.reason === 'add') this.size++;
    else if (change.reason === 'remove') this.size--;
  }

  publish(changes: readonly Write<T, K>[]): Delta<T> | undefined {
    const { table } = this;
    if (changes.length > 1) scheduler.refreshes.note(changes);
    if (changes.length > 1) table.expect(changes.length);
    for (let i = 0; i < changes.length; i++) table.write(changes[i].row, changes[i]);
    return table.publish();
  }

  commit(): void {
    const { table, claimed } = this;
    if (this.ahead.count > 0) this.ahead.clear();
    this.last = undefined;
    this.arrivals = 0;
    if (claimed.length === 0) return;
    this.claimed = NONE;
    for (const row of claimed) if (!table.rows.has(row)) table.letGo(row);
    scheduler.releaseAfterWave(table);
  }

  net(changes: readonly Write<T, K>[]): Iterable<Write<T, K>> {
    return this.renew(netByKey(changes));
  }

  *renew(changes: readonly CacheChange<T, K>[]): Iterable<Write<T, K>> {
    // Keys that came and went give their numbers back. No one is reading rows between rounds.
    this.table.release();
    for (const { reason, key, item } of changes)
      yield reason === 'remove' || reason === 'refresh' ? this.touch(reason, key)! : this.upsert(key, item);
  }

  reload(): void {
    const keys = this.map((_, key) => key);
    const items = this.toArray();
    this.claimed = NONE;
    this.commit();
    this.load(items, (_, i) => keys[i]);
  }

  private load(items: readonly T[], keyOf: (item: T, index: number) => K): void {
    const table = (this.table = new Table());
    this.size = 0;
    table.expect(items.length);
    for (let i = 0; i < items.length; i++) this.put(keyOf(items[i], i), items[i]);
    table.seal();
    // A key may be written again while its removal is being delivered.
    table.isClaimed = (row) => {
      if (!this.writeOf(row)) return false;
      this.claimed = append(this.claimed, row);
      return true;
    };
  }

  private writeOf(row: RowId): Write<T, K> | undefined {
    const { last } = this;
    return last && (last.row === row ? last : this.ahead.get(row));
  }

  private arrivalOf(row: RowId): number {
    return this.writeOf(row)?.arrival ?? 0;
  }

  private itemAt(row: RowId): T | Absent {
    if (row === NO_ROW) return ABSENT;
    const written = this.writeOf(row);
    if (written) return written.reason === 'remove' ? ABSENT : written.item;
    return this.table.rows.has(row) ? this.table.rows.item(row) : ABSENT;
  }
}
