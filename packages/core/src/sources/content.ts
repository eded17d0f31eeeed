import { checkKey } from '../changes/arguments.js';
import type { ChangeSet, Kind } from '../changes/change-set.js';
import type { Vertex } from '../propagation/vertex.js';
import { Delta } from '../rows/passed/delta.js';
import type { NumberedRows } from '../rows/passed/numbered-rows.js';
import { NO_ROW } from '../structures/column.js';

/** @internal What a collection tells its subscribers: rows that changed, or a changeset. */
export type News<T> = Delta<T> | ChangeSet<T>;

/** @internal What a collection reads. */
export interface Content<T> {
  readonly kind: Kind;
  readonly size: number;
  toArray(): T[];
  /** What a new subscriber starts from. */
  start(outlet: Vertex): News<T>;
}

/** The content of rows that no one else writes, and that are never ahead of their subscribers. */
export class RowContent<T> implements Content<T> {
  constructor(readonly rows: NumberedRows<T>) {}

  get kind(): Kind {
    return this.rows.kind;
  }

  get size(): number {
    return this.rows.size;
  }

  get(key: unknown): T | undefined {
    const row = this.rows.rowOf(checkKey('get(key)', key));
    return row === NO_ROW ? undefined : this.rows.item(row);
  }

  has(key: unknown): boolean {
    return this.rows.rowOf(checkKey('has(key)', key)) !== NO_ROW;
  }

  toArray(): T[] {
    return this.rows.itemsOf();
  }

  start(): Delta<T> {
    return new Delta(this.rows, true);
  }
}
