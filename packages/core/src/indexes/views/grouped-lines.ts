import type { GroupedRow } from '../../operators/tables/table-rows.js';
import { NO_ROW, type RowId } from '../../structures/column.js';
import type { Group } from '../groups/group.js';

/** A row of a grouped window: the header of a group, or a row of the index in one of its leaves. */
export interface Line<T> {
  /** Its row number in the window. */
  readonly id: RowId;
  group: Group;
  /** NO_ROW for a header. */
  row: RowId;
  /** What subscribers hold. */
  shown: GroupedRow<T, unknown>;
}

/** The lines that a grouped window shows or follows. No other header or item has a number or an object. */
export class GroupedLines<T> {
  private readonly byId = new Map<RowId, Line<T>>();
  private readonly headers = new Map<Group, Line<T>>();
  private items = new Map<RowId, Line<T>[]>();
  private readonly freeIds: RowId[] = [];
  /** One more than the greatest id. */
  width = 0;

  get all(): Iterable<Line<T>> {
    return this.byId.values();
  }

  get(id: RowId): Line<T> {
    return this.byId.get(id)!;
  }

  headerOf(group: Group): Line<T> | undefined {
    return this.headers.get(group);
  }

  /** One for each leaf in which the row shows. */
  itemsOf(row: RowId): readonly Line<T>[] | undefined {
    return this.items.get(row);
  }

  add(group: Group, row: RowId, shown: Line<T>['shown']): Line<T> {
    const line = { id: this.freeIds.pop() ?? this.width++, group, row, shown };
    this.byId.set(line.id, line);
    if (row === NO_ROW) this.headers.set(group, line);
    else this.items.set(row, [...(this.items.get(row) ?? []), line]);
    return line;
  }

  /** Has a line no longer stand for its group or row. Its id stays taken until `keepOnly`. */
  detach(line: Line<T>): void {
    if (this.headers.get(line.group) === line) this.headers.delete(line.group);
    const others = this.items.get(line.row)?.filter((each) => each !== line);
    if (others?.length) this.items.set(line.row, others);
    else this.items.delete(line.row);
  }

  keepOnly(ids: ReadonlySet<RowId>): void {
    for (const line of this.byId.values()) {
      if (ids.has(line.id)) continue;
      this.detach(line);
      this.byId.delete(line.id);
      this.freeIds.push(line.id);
    }
  }

  renumber(numberOf: (row: RowId) => RowId): void {
    this.items = new Map(Array.from(this.items, ([row, lines]) => [numberOf(row), lines]));
    for (const [row, lines] of this.items) for (const line of lines) line.row = row;
  }
}
