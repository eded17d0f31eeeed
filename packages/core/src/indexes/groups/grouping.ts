// The groups folder counts and totals an index's rows by group. Rows are put in and taken out a batch at a time, with one
// tight loop for each level and each total; an edit is a batch of one row. Sums are exact, so a group's totals depend only
// on which rows it has. After `settle`, there is a group for each path that a row has or that `always` names, and no other.
import type { RowId } from '../../structures/column.js';
import { ValueMap } from '../../values/value-map.js';
import { type RowSet, widened } from '../columns/bits.js';
import { BIG_INT, NUMBER, OBJECT, type Scalar, isArray } from '../queries/values.js';
import { type Batch, forEachBatch, returnBatch, takeBatch } from './batch.js';
import { Group } from './group.js';
import { type Level, distinct } from './level.js';
import { SlotCache } from './slot-cache.js';
import type { TotalColumn } from './total-column.js';
import type { Totals } from './totals.js';

/** Fewer rows than this are not worth a `SlotCache`. */
export const LEAST_CACHED_ROWS = 64;

/** By level. */
type Caches = readonly (SlotCache | undefined)[] | undefined;

/** The groups of one view, with their counts and totals. */
export class Grouping {
  /** By slot. The root has slot 0. */
  readonly groups: (Group | undefined)[] = [];
  counts: Int32Array = new Int32Array(0);
  readonly root: Group;
  /** The groups that may have changed since `settle`, and by slot a 1 for each. */
  private touched: Group[] = [];
  private isTouched: Int32Array = new Int32Array(0);
  private readonly freeSlots: number[] = [];
  private serials = 0;

  /** @param totalsEveryLevel Whether groups that have further levels under them have totals too. */
  constructor(
    readonly levels: readonly Level[],
    public totals: Totals,
    private readonly totalsEveryLevel: boolean,
  ) {
    this.root = this.create(undefined, null);
  }

  /** Whether the order of the rows may show: in which of two equal values is a key, or in which error is thrown. */
  get dependsOnOrder(): boolean {
    return (
      this.totals.dependOnOrder ||
      this.levels.some(
        ({ field, step }) => field.options.compare || field.cells.kinds & (step ? ~NUMBER : OBJECT | BIG_INT),
      )
    );
  }

  /** Whether a group is on the last level. */
  isLeaf(group: Group): boolean {
    return group.depth === this.levels.length;
  }

  /** All rows have to be put in again after this. */
  setTotals(totals: Totals): void {
    this.totals = totals;
    for (const column of totals.columns) column.grow(this.counts.length);
  }

  /** @param depth The level's position. */
  setAlways(depth: number, values: readonly Scalar[]): void {
    const level = this.levels[depth];
    level.always = distinct(values.map((value) => level.keyOf(value)));
    for (const group of [...this.groups]) {
      if (group?.depth !== depth) continue;
      for (const child of group.listChildren()) if (child.standing < Infinity) this.stand(child, Infinity);
      this.createAlways(group);
    }
  }

  /** @param sign 1 to put the row in, -1 to take it out. */
  addRow(row: RowId, sign: number): void {
    const batch = takeBatch();
    batch.push(row, 0);
    this.addBatch(batch, sign, undefined);
    returnBatch(batch);
  }

  addRows(rows: RowSet, sign: number): void {
    if (rows.count === 0) return;
    const caches = this.cachesFor(rows);
    forEachBatch(rows, (batch) => this.addBatch(batch, sign, caches));
  }

  /** Takes out all rows. The groups stay until `settle`, so those that get rows again are still the same. */
  clear(): void {
    this.counts.fill(0);
    for (const column of this.totals.columns) column.clear();
    for (const group of this.groups) if (group) this.touch(group);
  }

  /** Hands over some rows that have been put in, each beside the slot of each leaf that it is in. */
  forEachLeafBatch(rows: RowSet, visit: (batch: Batch) => void): void {
    const caches = this.cachesFor(rows);
    forEachBatch(rows, (batch) => {
      for (let depth = 0; depth < this.levels.length; depth++) this.descend(batch, depth, caches?.[depth], 0);
      visit(batch);
    });
  }

  /** The leaves that a row is in, of those that exist. */
  leavesOf(row: RowId): Group[] {
    let groups = [this.root];
    for (const level of this.levels) {
      const keys = level.keysOf(level.field.cells.get(row));
      const parents = groups;
      groups = [];
      for (const { children } of parents) {
        for (const key of keys) {
          const child = children?.get(key);
          if (child) groups.push(child);
        }
      }
    }
    return groups;
  }

  /**
   * Ends a series of changes, and returns the groups that it has touched, with all above them. Those that are not needed any more are gone.
   * @param allRows Gives all rows that have been put in, if a `min` or `max` has to be found again.
   * @param isEdit Whether edits caused the changes, rather than a new query.
   */
  settle(allRows: () => RowSet, isEdit: boolean): Group[] {
    const { touched, counts, totals } = this;
    for (let i = 0; i < touched.length; i++) {
      const group = touched[i];
      if (counts[group.slot] > 0 || group.isGone) continue;
      for (const column of totals.columns) column.clearSlot(group.slot);
      if (group.parent && group.standing === Infinity) this.drop(group);
    }
    for (const extremes of totals.extremes) {
      if (!touched.some(({ slot, isGone }) => !isGone && extremes.isExhausted(slot))) continue;
      const rows = allRows();
      if (isEdit) extremes.deepen(rows.count);
      else extremes.clear();
      this.refill(extremes, rows);
    }
    for (const { slot } of touched) this.isTouched[slot] = 0;
    this.touched = [];
    return touched;
  }

  private addBatch(batch: Batch, sign: number, caches: Caches): void {
    const { levels, totals } = this;
    this.counts[0] += sign * batch.length;
    this.touch(this.root);
    for (let depth = 0; depth <= levels.length; depth++) {
      if (depth > 0) this.descend(batch, depth - 1, caches?.[depth - 1], sign);
      if (this.hasTotalsAt(depth)) for (const column of totals.columns) column.add(batch, sign);
    }
  }

  private refill(column: TotalColumn, rows: RowSet): void {
    const caches = this.cachesFor(rows);
    forEachBatch(rows, (batch) => {
      for (let depth = 0; depth <= this.levels.length; depth++) {
        if (depth > 0) this.descend(batch, depth - 1, caches?.[depth - 1], 0);
        if (this.hasTotalsAt(depth)) column.add(batch, 1);
      }
    });
  }

  private hasTotalsAt(depth: number): boolean {
    return depth === this.levels.length || (depth > 0 && this.totalsEveryLevel);
  }

  private cachesFor({ count }: RowSet): Caches {
    if (count < LEAST_CACHED_ROWS) return undefined;
    return this.levels.map((level, depth) => {
      const codes = level.codesFor(count);
      // On the first level it has a place for each code, which a small pass over a large dictionary does not pay for.
      return codes && new SlotCache(codes, depth === 0 && codes.codeCount <= 16 * count, count);
    });
  }

  /**
   * Moves each row of a batch from its group to that of the next level. A row with several keys is added for each.
   * @param sign What each row adds to the count of its group.
   */
  private descend(batch: Batch, depth: number, cache: SlotCache | undefined, sign: number): void {
    const level = this.levels[depth];
    const { length } = batch;
    for (let i = 0; i < length; i++) {
      if (cache && (i = cache.resolve(batch, i, length, this.counts, sign)) === length) return;
      const parent = this.groups[batch.slots[i]]!;
      const row = batch.rows[i];
      const value = level.field.cells.get(row);
      const keys = isArray(value) ? level.keysOf(value) : undefined;
      batch.slots[i] = this.countIn(parent, keys ? keys[0] : level.keyOf(value as Scalar), sign);
      if (!keys || keys.length === 1) cache?.set(parent.slot, row, batch.slots[i]);
      else for (let n = 1; n < keys.length; n++) batch.push(row, this.countIn(parent, keys[n], sign));
    }
  }

  /** Returns the group's slot. */
  private countIn(parent: Group, key: Scalar, sign: number): number {
    const group = this.childOf(parent, key);
    this.counts[group.slot] += sign;
    if (sign !== 0) this.touch(group);
    return group.slot;
  }

  private touch(group: Group): void {
    if (this.isTouched[group.slot] === 1) return;
    this.isTouched[group.slot] = 1;
    this.touched.push(group);
  }

  private childOf(parent: Group, key: Scalar): Group {
    return parent.children?.get(key) ?? this.create(parent, key);
  }

  private create(parent: Group | undefined, key: Scalar): Group {
    const slot = this.freeSlots.pop() ?? this.groups.length;
    if (slot === this.counts.length) this.grow(Math.max(1, 2 * slot));
    const group = (this.groups[slot] = new Group(slot, this.serials++, parent, key));
    if (parent) (parent.children ??= new ValueMap()).add(key, group, group.hash);
    this.touch(group);
    this.createAlways(group);
    return group;
  }

  private createAlways(parent: Group): void {
    this.levels[parent.depth]?.always.forEach((key, place) => this.stand(this.childOf(parent, key), place));
  }

  private stand(group: Group, standing: number): void {
    group.standing = standing;
    for (let each: Group | undefined = group; each; each = each.parent) this.touch(each);
  }

  /** Its slot is free for the next series of changes. */
  private drop(group: Group): void {
    for (const child of group.listChildren()) this.drop(child);
    for (const column of this.totals.columns) column.clearSlot(group.slot);
    this.touch(group);
    group.isGone = true;
    group.parent!.children!.delete(group.hash, group);
    this.groups[group.slot] = undefined;
    this.freeSlots.push(group.slot);
  }

  private grow(capacity: number): void {
    this.counts = widened(this.counts, capacity);
    this.isTouched = widened(this.isTouched, capacity);
    for (const column of this.totals.columns) column.grow(capacity);
  }
}
