// The kept folder holds the forms in which an operator keeps its output: a table, a subset, a projection or an
// ordering. Each records every write in a delta, so its rows and the changes that it reports cannot disagree.
import { type CacheChange, type Kind, isSame } from '../../changes/change-set.js';
import { ABSENT, type Absent, checkCacheChange, isAbsent } from '../../changes/check-change.js';
import { scheduler } from '../../propagation/scheduler.js';
import { NONE, append } from '../../structures/append.js';
import { NO_ROW, type RowId } from '../../structures/column.js';
import { ADD, type Delta, type Mark, REFRESH, REMOVE, REPLACE } from '../passed/delta.js';
import { Output } from './output.js';

/**
 * Rows with numbers, items and keys of their own: where a chain of operators begins. It nets what it is told,
 * so a key that is removed and added in one edit keeps its row, and its place.
 */
export class Table<T> extends Output<T> {
  /** Says that a row which is no member must keep its number and its key all the same. */
  isClaimed: ((row: RowId) => boolean) | undefined = undefined;
  /** Rows to free when the wave is over, unless they are members by then. */
  retired: RowId[] = NONE;

  constructor(kind: Kind = 'cache') {
    super();
    this.rows.kind = kind;
  }

  /** Says that about this many changes are to come. @param width A number above the rows of a copy. */
  expect(count: number, width = count): void {
    const { members, items, keys, kind, size } = this.rows;
    if (this.started) this.delta.reserve(count, size > 0);
    if (size > 0) return;
    members.reserve(width, count);
    items.reserve(width, count);
    if (kind === 'cache') keys.reserve(width, count);
  }

  /** Gives a number to a key that has none. The row is no member yet. */
  number(key: unknown): RowId {
    const row = this.rows.members.takeNumber();
    if (this.rows.kind === 'cache') this.rows.keys.set(row, key);
    return row;
  }

  /** The row of a key, which is given one if need be. */
  rowFor(key: unknown): RowId {
    const row = this.rows.keys.rowOf(key);
    return row === NO_ROW ? this.number(key) : row;
  }

  /** Adds an item under a key that has no row. */
  insert(key: unknown, item: T): RowId {
    const row = this.number(key);
    this.rows.items.set(row, item);
    this.rows.members.add(row);
    this.note(row, ADD);
    return row;
  }

  /** Adds or replaces a row's item. */
  set(row: RowId, item: T): void {
    const { members, items } = this.rows;
    const previous = items.get(row) as T;
    items.set(row, item);
    // Only members and retired rows hold items, which mostly spares a look at a further column.
    const isMember = (previous !== undefined && this.retired.length === 0) || members.has(row);
    if (isMember) return this.touch(row, this.isRemoved(row) ? ADD : REPLACE, previous);
    members.add(row);
    this.note(row, ADD);
  }

  /** Passes on an input's replace, for a member that has had no other change in this edit. */
  replace(row: RowId, input: Delta<T>, i: number): void {
    const previous = input.previous(i);
    this.rows.items.exchange(row, previous, input.item(i));
    this.note(row, input.mark(i), previous);
  }

  /** Says that a row was refreshed or moved. */
  touch(row: RowId, mark: Mark, old: T | Absent = ABSENT): void {
    if (this.started) this.delta.touch(row, mark, old);
  }

  /** A row that others have been told of stays a member until `seal`, as it may come back. */
  remove(row: RowId): void {
    this.touch(row, REMOVE);
    if (!this.isRemoved(row)) this.rows.members.retire(row);
    this.letGo(row);
  }

  /** `remove` for a member that has no other change in this edit. */
  drop(row: RowId): void {
    this.note(row, REMOVE);
    this.rows.members.retire(row);
    this.letGo(row);
  }

  /** Frees a row's number when the wave is over, unless it is a member by then. */
  letGo(row: RowId): void {
    this.retired = append(this.retired, row);
  }

  /** What a row holds now, in the midst of an edit too. */
  lookUp(row: RowId): T | Absent {
    return row !== NO_ROW && this.rows.has(row) && !this.isRemoved(row) ? this.rows.item(row) : ABSENT;
  }

  /** Has a row hold an item or none. @param cause What happened to the item where it came from. */
  show(row: RowId, item: T | Absent, cause: Mark | undefined): void {
    const previous = this.lookUp(row);
    if (isAbsent(item)) return isAbsent(previous) ? this.letGo(row) : this.remove(row);
    if (cause === REPLACE || !isSame(previous, item)) this.set(row, item);
    else if (cause === REFRESH || scheduler.refreshes.has(item)) this.touch(row, REFRESH);
  }

  /** Applies a change that is known to fit. */
  write(row: RowId, { reason, item }: CacheChange<T, unknown>): void {
    if (reason === 'remove') this.remove(row);
    else if (reason === 'refresh') this.touch(row, REFRESH);
    else this.set(row, item);
  }

  /** Checks a change from outside, and applies it. */
  applyToCache(name: string, change: CacheChange<T, unknown>): void {
    const row = this.rows.keys.rowOf(change.key);
    checkCacheChange(name, change, this.lookUp(row));
    this.write(row === NO_ROW ? this.number(change.key) : row, change);
  }

  override seal(): Delta<T> {
    const { retired, rows } = this;
    for (let i = 0; i < retired.length; i++) {
      if (rows.has(retired[i]) && this.isRemoved(retired[i])) rows.members.retire(retired[i]);
    }
    return super.seal();
  }

  override publish(): Delta<T> | undefined {
    if (this.started && this.delta.isBlank && this.retired.length > 0) scheduler.releaseAfterWave(this);
    return super.publish();
  }

  override release(): void {
    const { retired, rows } = this;
    this.retired = NONE;
    for (let i = 0; i < retired.length; i++) {
      const row = retired[i];
      if (rows.has(row)) continue;
      rows.items.set(row, undefined);
      if (this.isClaimed?.(row)) continue;
      rows.keys.delete(row);
      rows.members.free(row);
    }
    super.release();
  }

  private isRemoved(row: RowId): boolean {
    const { delta } = this;
    const i = delta.removes ? delta.indexOf(row) : -1;
    return i >= 0 && delta.reason(i) === REMOVE;
  }
}
