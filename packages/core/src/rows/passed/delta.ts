import {
  type CacheChange,
  type ChangeSet,
  changeSetOf,
  initialList,
  isSame,
} from '../../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../../changes/check-change.js';
import { type WindowFields, windowFieldsOf } from '../../changes/window-fields.js';
import { Parcel } from '../../propagation/receiver.js';
import type { RefreshLog } from '../../propagation/refresh-log.js';
import { IntColumn, type RowId } from '../../structures/column.js';
import type { NumberedRows } from './numbered-rows.js';

/** What happened to a row. Of two, the greater counts, except that an added row stays an added one. */
export type Reason = number;
export const ADD = 0;
/** The row has another place in a list, and no other change. */
export const MOVE = 1;
/** The item is as it was, but something else that the row depends on has changed. It is never emitted. */
export const REVIEW = 2;
export const REFRESH = 3;
export const REPLACE = 4;
export const REMOVE = 5;
const CANCELLED = 7;

/** A reason, plus MOVED if the row may have another place among the others. */
export type Mark = number;
export const MOVED = 8;
export const reasonIn = (mark: Mark): Reason => mark & 7;

/** A touch is one integer: the row, and its mark above that. An added row is its own touch. */
const ROW_BITS = 27;
const NO_TOUCHES = /* @__PURE__ */ new Int32Array(0);
/** This many touches are searched one by one. */
const FEW = 16;
/** The memory of this many is kept for the next edit: a new typed array costs as much as some dozen edits. */
const KEPT = 1024;

/**
 * The net effect of an edit on some rows: one touch for each row that changed. It is read by position, from 0
 * up to `length`. An operator fills the same delta for every edit, so it is valid for one wave only.
 */
export class Delta<T> extends Parcel {
  /** The same as a changeset, once that is known. */
  changeSet: ChangeSet<T> | undefined = undefined;
  /** Whether the window fields must be passed on though no row has changed; and how far a scrolling window has moved. */
  hasWindowNews = false;
  shift = 0;
  /** Whether a list was cleared. */
  cleared = false;
  /** Whether the rows of a list that are still there were touched in the list's order. */
  isInOrder = false;
  /** Whether any row was removed; and whether any has another item, or was refreshed. */
  removes = false;
  updates = false;
  private touches: Int32Array = NO_TOUCHES;
  protected count = 0;
  /** By position, the item that a row held before, or ABSENT if it holds it still. It ends at the last such item. */
  private olds: (T | Absent)[] = [];
  private oldCount = 0;
  /** By row, the position plus one, of the first `indexed` touches. */
  private positions: IntColumn | undefined = undefined;
  private indexed = 0;
  /** What has to be done before the touches can be read, and how many that will add. */
  private list: (() => void) | undefined = undefined;
  private deferred = 0;

  /** @param initial Whether it adds all rows. These are listed only if `length` is read. */
  constructor(
    public rows: NumberedRows<T>,
    readonly initial = false,
  ) {
    super();
    if (initial) this.defer(rows.size, () => (this.count = (this.touches = rows.inOrder()).length));
  }

  get length(): number {
    const { list } = this;
    if (list) {
      this.list = undefined;
      list();
    }
    return this.count;
  }

  /** About the length, without listing what is put off. */
  get extent(): number {
    return this.count + this.deferred;
  }

  get isDeferred(): boolean {
    return this.deferred > 0;
  }

  get isBlank(): boolean {
    return this.count === 0 && !this.list && !this.initial && !this.changeSet && !this.hasWindowNews;
  }

  get windowFields(): WindowFields | undefined {
    const { window, finder } = this.rows;
    return windowFieldsOf({ window, shift: this.shift, finder });
  }

  /** Puts off listing this many touches until someone reads them. A window never does. */
  defer(count: number, list: () => void): void {
    this.deferred = count;
    this.list = () => {
      this.deferred = 0;
      list();
    };
  }

  row(i: number): RowId {
    return this.touches[i] & ((1 << ROW_BITS) - 1);
  }

  mark(i: number): Mark {
    return this.touches[i] >> ROW_BITS;
  }

  reason(i: number): Reason {
    return (this.touches[i] >> ROW_BITS) & 7;
  }

  item(i: number): T {
    return this.rows.item(this.row(i));
  }

  /** The item that the row held before, or ABSENT if it holds it still. */
  old(i: number): T | Absent {
    return i < this.oldCount ? this.olds[i] : ABSENT;
  }

  /** The item that the row held before. */
  previous(i: number): T {
    const old = this.old(i);
    return isAbsent(old) ? this.item(i) : old;
  }

  /** The same by row, touched or not. */
  previousOf(row: RowId): T {
    const i = this.oldCount > 0 ? this.indexOf(row) : -1;
    return i < 0 ? this.rows.item(row) : this.previous(i);
  }

  /** The position of a row's touch, or -1. */
  indexOf(row: RowId): number {
    const count = this.deferred > 0 ? this.length : this.count;
    if (count <= FEW) {
      for (let i = 0; i < count; i++) if (this.row(i) === row && this.reason(i) !== CANCELLED) return i;
      return -1;
    }
    const positions = (this.positions ??= new IntColumn());
    if (this.indexed === 0) positions.reserve(this.rows.members.width, this.touches.length);
    for (let i = this.indexed; i < count; i++)
      if (this.reason(i) !== CANCELLED) positions.put(this.row(i), i + 1);
    this.indexed = count;
    return positions.get(row) - 1;
  }

  /** Makes room for this many touches. @param replaces Whether most will have an old item. */
  reserve(count: number, replaces = false): void {
    if (count <= this.touches.length) return;
    if (replaces && this.oldCount === 0) this.olds = new Array(count);
    const touches = new Int32Array(count);
    touches.set(this.touches);
    this.touches = touches;
  }

  /** Adds a touch of a row that has none. */
  push(row: RowId, mark: Mark, old: T | Absent = ABSENT): void {
    if (this.count === this.touches.length) this.reserve(Math.max(4, 2 * this.count));
    this.write(this.count++, row, mark, old);
  }

  /** Nets a touch with the one that the row may have. */
  touch(row: RowId, mark: Mark, old: T | Absent = ABSENT): void {
    const i = this.count > 0 ? this.indexOf(row) : -1;
    if (i < 0) this.push(row, mark, old);
    else this.net(i, mark, old);
  }

  private net(i: number, mark: Mark, old: T | Absent): void {
    const row = this.row(i);
    const earlier = this.reason(i);
    const later = reasonIn(mark);
    const moved = (this.mark(i) | mark) & MOVED;
    if (earlier === ADD) {
      if (later === REMOVE) this.cancel(i);
    } else if (earlier === MOVE && later !== MOVE) {
      // Rows stand in the order of their first change of content, as they would after a changeset.
      this.cancel(i);
      this.push(row, later | moved, old);
    } else {
      const reason = later === ADD ? REPLACE : Math.max(earlier, later);
      this.write(i, row, reason | moved, isAbsent(this.old(i)) ? old : ABSENT);
    }
  }

  clear(): void {
    if (this.touches.length > KEPT) this.touches = NO_TOUCHES;
    if (this.olds.length > FEW) this.olds = [];
    else for (let i = 0; i < this.oldCount; i++) this.olds[i] = ABSENT;
    this.count = this.oldCount = this.indexed = this.deferred = this.shift = 0;
    this.changeSet = this.positions = this.list = undefined;
    this.cleared = this.hasWindowNews = this.isInOrder = this.removes = this.updates = false;
  }

  unpack(): ChangeSet<T> {
    if (this.changeSet) return this.changeSet;
    const { rows, initial } = this;
    const { kind, indexer } = rows;
    const changes =
      kind === 'cache'
        ? this.cacheChanges()
        : (indexer?.changesOf(this) ?? initialList(rows.itemsOf()).changes);
    return (this.changeSet = changeSetOf<ChangeSet<T>>(kind, initial, changes, this.windowFields));
  }

  addRefreshesTo(log: RefreshLog): void {
    for (let i = 0, { length } = this; i < length; i++) {
      const reason = this.reason(i);
      if (reason === REFRESH || (reason === REPLACE && Object.is(this.item(i), this.previous(i))))
        log.add(this.item(i));
    }
  }

  private cacheChanges(): CacheChange<T, unknown>[] {
    const changes = new Array<CacheChange<T, unknown>>(this.length);
    for (let i = 0; i < changes.length; i++) {
      const reason = this.reason(i);
      const key = this.rows.keys.keyOf(this.row(i));
      changes[i] =
        reason === REPLACE
          ? { reason: 'replace', key, item: this.item(i), previous: this.previous(i) }
          : {
              reason: reason === ADD ? 'add' : reason === REMOVE ? 'remove' : 'refresh',
              key,
              item: this.previous(i),
            };
    }
    return changes;
  }

  private write(i: number, row: RowId, mark: Mark, old: T | Absent): void {
    this.touches[i] = row | (mark << ROW_BITS);
    const reason = reasonIn(mark);
    if (reason === REMOVE) this.removes = true;
    else if (reason >= REFRESH) this.updates = true;
    if (isAbsent(old)) return;
    this.updates = true;
    while (this.oldCount < i) this.olds[this.oldCount++] = ABSENT;
    this.olds[i] = old;
    if (this.oldCount === i) this.oldCount++;
  }

  private cancel(i: number): void {
    this.touches[i] |= CANCELLED << ROW_BITS;
    this.positions?.put(this.row(i), 0);
    this.list ??= () => this.dropCancelled();
  }

  private dropCancelled(): void {
    const { touches, olds, count, oldCount } = this;
    this.count = this.oldCount = this.indexed = 0;
    this.olds = [];
    this.positions = undefined;
    for (let i = 0; i < count; i++) {
      if (this.reason(i) !== CANCELLED)
        this.push(this.row(i), touches[i] >> ROW_BITS, i < oldCount ? olds[i] : ABSENT);
    }
  }
}

/** Whether a touch says that a row came, went, or holds another item than before. */
export function exchanges<T>(delta: Delta<T>, i: number): boolean {
  const reason = delta.reason(i);
  return (
    reason === ADD || reason === REMOVE || (reason === REPLACE && !isSame(delta.item(i), delta.previous(i)))
  );
}
