import { Table } from '../../rows/kept/table.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import { Column, IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { prefixLength } from '../../structures/sequences.js';

/**
 * The items that shared a key at one moment. It never changes.
 * @example
 * const label = ({ key, count }: GroupSnapshot<Flight, string>) => `${key}: ${count}`;
 */
export interface GroupSnapshot<T, G> {
  readonly key: G;
  readonly items: readonly T[];
  readonly count: number;
}

/** What the edit under way does to one group. */
interface GroupEdit {
  /** The input rows that leave their place in the group, and those that take a new one. A row that moves is in both. */
  leaving: Set<RowId> | undefined;
  readonly entering: RowId[];
  /** Whether an item that stays was replaced or refreshed. */
  isUpdated: boolean;
}

/** A snapshot for each group. Besides that, a group costs only an array of its input rows. */
export class SnapshotTable<T> {
  readonly output = new Table<GroupSnapshot<T, unknown>>();
  /** By input row, its group's row in the output, plus one. */
  private readonly groupByOrigin = new IntColumn();
  /** By row of the output, the input rows in the order of the snapshot. */
  private readonly originsByGroup = new Column<readonly RowId[]>();
  private edits = new Map<RowId, GroupEdit>();

  /** The key of the group that an input row is in. */
  keyOf(origin: RowId): unknown {
    const group = this.groupByOrigin.get(origin) - 1;
    return group === NO_ROW ? undefined : this.output.rows.key(group);
  }

  /** Puts an input row into the group of a key. */
  place(origin: RowId, key: unknown, hasMoved: boolean, isUpdated: boolean): void {
    const group = this.output.rowFor(key);
    const stays = group === this.groupByOrigin.get(origin) - 1;
    if (stays && isUpdated) this.editOf(group).isUpdated = true;
    if (stays && !hasMoved) return;
    this.remove(origin);
    this.groupByOrigin.set(origin, group + 1);
    this.editOf(group).entering.push(origin);
  }

  remove(origin: RowId): void {
    const group = this.groupByOrigin.get(origin) - 1;
    if (group === NO_ROW) return;
    (this.editOf(group).leaving ??= new Set()).add(origin);
    this.groupByOrigin.set(origin, 0);
  }

  /** Ends an edit: each group that differs gets a new snapshot, or goes. */
  takeSnapshots(input: NumberedRows<T>): void {
    const { output, originsByGroup, edits } = this;
    if (edits.size > 0) this.edits = new Map();
    for (const [group, { leaving, entering, isUpdated }] of edits) {
      const before = originsByGroup.get(group) ?? [];
      const staying = leaving ? before.filter((origin) => !leaving.has(origin)) : before;
      // A copy has no spare capacity, which a small group's array would otherwise mostly be.
      const after =
        input.kind === 'cache' ? staying.concat(entering) : merged(staying, entering, input).slice();
      originsByGroup.set(group, after.length > 0 ? after : undefined);
      if (after.length === 0) {
        output.drop(group);
      } else if (
        isUpdated ||
        after.length !== before.length ||
        after.some((origin, i) => origin !== before[i])
      ) {
        const items = Object.freeze(input.itemsOf(after));
        output.set(group, Object.freeze({ key: output.rows.key(group), items, count: items.length }));
      }
    }
  }

  private editOf(group: RowId): GroupEdit {
    let edit = this.edits.get(group);
    if (!edit) this.edits.set(group, (edit = { leaving: undefined, entering: [], isUpdated: false }));
    return edit;
  }
}

/** Rows that are in a list's order, and others in their places among them. */
function merged<T>(inOrder: readonly RowId[], others: RowId[], list: NumberedRows<T>): RowId[] {
  const all: RowId[] = [];
  let taken = 0;
  for (const row of others.sort((a, b) => list.compare(a, b))) {
    const end = prefixLength(inOrder.length, (i) => list.compare(inOrder[i], row) < 0);
    while (taken < end) all.push(inOrder[taken++]);
    all.push(row);
  }
  while (taken < inOrder.length) all.push(inOrder[taken++]);
  return all;
}
