import { RowContent } from '../../sources/content.js';
import { type Delta, MOVE, MOVED, REFRESH, REPLACE } from '../../rows/passed/delta.js';
import { Ordering } from '../../rows/kept/ordering.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import { Table } from '../../rows/kept/table.js';
import { Column, type RowId } from '../../structures/column.js';

export interface Member<T> {
  /** Its row in the input. */
  readonly origin: RowId;
  readonly key: unknown;
  item: T;
}

/** The rows of one group, numbered anew, so that the columns of a small group are small. */
export class GroupMembers<T> {
  size = 0;
  readonly content: RowContent<T>;
  private readonly table: Table<T>;
  /** A list's group keeps the input's order: it is sorted by the input row of each of its own. */
  private readonly list: { origins: Column<RowId>; order: Ordering<T> } | undefined = undefined;

  constructor(private readonly input: NumberedRows<T>) {
    this.table = new Table(input.kind);
    if (input.kind === 'list') {
      const origins = new Column<RowId>();
      this.list = { origins, order: new Ordering(origins, true) };
      this.list.order.orderBy((a: RowId, b: RowId) => input.compare(a, b));
    }
    this.content = new RowContent((this.list?.order ?? this.table).rows);
  }

  /** Takes an input row in, and gives its number here. */
  enter(origin: RowId): RowId {
    return this.add(origin, this.input.key(origin), this.input.item(origin));
  }

  add(origin: RowId, key: unknown, item: T): RowId {
    const row = this.table.insert(key, item);
    this.list?.origins.set(row, origin);
    this.size++;
    return row;
  }

  /** Passes on a touch of a row that stays. */
  stay(row: RowId, delta: Delta<T>, i: number): void {
    const reason = delta.reason(i);
    const moved = delta.mark(i) & MOVED;
    if (reason === REPLACE) this.table.replace(row, delta, i);
    else if (reason === REFRESH || moved) this.table.touch(row, (reason === REFRESH ? reason : MOVE) | moved);
  }

  leave(row: RowId): void {
    this.size--;
    this.table.drop(row);
    this.list?.origins.set(row, undefined);
  }

  /** Publishes its first rows in the order in which they were added, without a look at the input, which may be changing. */
  startAsItIs(): void {
    const ranking = this.list?.order.ranking;
    const comparer = ranking?.comparer;
    if (ranking) ranking.comparer = undefined;
    this.publish();
    if (ranking) ranking.comparer = comparer;
  }

  /** What its subscribers are to hear of this edit. It has none during the edit that makes it. */
  publish(): Delta<T> | undefined {
    let delta = this.table.publish();
    if (delta && this.list) {
      this.list.order.update(delta, delta.initial ? 'rows' : 'both');
      delta = this.list.order.publish();
    }
    return delta?.initial ? undefined : delta;
  }
}
