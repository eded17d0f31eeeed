import type { Touches } from '../../rows/kept/ranking.js';
import { REPLACE, type Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';

interface Touch<T> {
  readonly row: RowId;
  readonly reason: Reason;
  readonly previous: T | undefined;
  readonly hasMoved: boolean;
}

/** What has happened to the rows of a window since it last emitted, for a view that lists that itself. */
export class ListedTouches<T> implements Touches<T> {
  readonly updates = true;
  onlyReplaces = true;
  private touches: Touch<T>[] = [];
  /** Made when it is first needed. */
  private byRow: Map<RowId, Touch<T>> | undefined = undefined;

  constructor(readonly rows: Touches<T>['rows']) {}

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
    return this.touches[i].reason;
  }

  previous(i: number): T {
    return this.touches[i].previous as T;
  }

  touchOf(row: RowId): Touch<T> | undefined {
    return (this.byRow ??= new Map(this.touches.map((touch) => [touch.row, touch]))).get(row);
  }

  /** @param previous What subscribers hold of the row, if they have it. */
  push(row: RowId, reason: Reason, previous: T | undefined, hasMoved: boolean): void {
    this.touches.push({ row, reason, previous, hasMoved });
    this.onlyReplaces &&= reason === REPLACE && !hasMoved;
    this.byRow = undefined;
  }

  clear(): void {
    this.touches = [];
    this.onlyReplaces = true;
    this.byRow = undefined;
  }
}
