import type { Touches } from '../../rows/kept/ranking.js';
import { ADD, REMOVE, type Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import type { IndexRows } from '../edits/index-rows.js';

export interface HeardTouch<T> {
  readonly row: RowId;
  /** What the source did to the row. After a REMOVE, its number may be another row's. */
  reason: Reason;
  /** The item that subscribers hold. */
  readonly previous: T;
  /** Whether a field that decides its rank has changed. */
  hasMoved: boolean;
  /** Whether it ranked before the window's kept rows. */
  readonly wasAhead: boolean;
  /** Whether it has entered again since it left. */
  isBack: boolean;
}

const NO_TOUCHES: never[] = [];

/** What a window of an index has heard since it last emitted, in the form in which the window reads any edit. */
export class HeardEdit<T> implements Touches<T> {
  /** The index forgets a removed row's item at once, so only `previous` has it. */
  readonly updates = true;
  /** True if the window is to search again. The search, and not `isBack`, then says which rows are still there. */
  isPartial = false;
  private touches: HeardTouch<T>[] = NO_TOUCHES;
  /** The touches of the rows that have left. */
  private byRow: Map<RowId, HeardTouch<T>> | undefined = undefined;

  constructor(readonly rows: IndexRows<T>) {}

  get length(): number {
    return this.touches.length;
  }

  get extent(): number {
    return this.touches.length;
  }

  row(i: number): RowId {
    return this.touches[i].row;
  }

  reason(i: number): Reason {
    const { reason, isBack } = this.touches[i];
    return isBack || this.isPartial ? reason : REMOVE;
  }

  previous(i: number): T {
    return this.touches[i].previous;
  }

  touchOf(row: RowId): HeardTouch<T> | undefined {
    return this.byRow?.get(row);
  }

  /** Call it while the index still has the old item. */
  leave(row: RowId, reason: Reason, hasMoved: boolean, wasAhead: boolean): void {
    const known = this.touchOf(row);
    if (known) {
      known.reason = Math.max(known.reason, reason);
      known.hasMoved ||= hasMoved;
    } else {
      const touch = { row, reason, previous: this.rows.item(row), hasMoved, wasAhead, isBack: false };
      (this.byRow ??= new Map()).set(row, touch);
      this.push(touch);
    }
  }

  enter(row: RowId): void {
    const known = this.touchOf(row);
    if (known && known.reason !== REMOVE) known.isBack = true;
    else
      this.push({
        row,
        reason: ADD,
        previous: this.rows.item(row),
        hasMoved: true,
        wasAhead: false,
        isBack: true,
      });
  }

  clear(): void {
    this.touches = NO_TOUCHES;
    this.byRow = undefined;
    this.isPartial = false;
  }

  private push(touch: HeardTouch<T>): void {
    if (this.touches === NO_TOUCHES) this.touches = [touch];
    else this.touches.push(touch);
  }
}
