import { checkAnswer } from '../../changes/arguments.js';
import type { ListChange } from '../../changes/change-set.js';
import { NOWHERE, type Placement, place, placementsToChanges } from '../../changes/placements.js';
import { warn } from '../../changes/warnings.js';
import { NONE, append } from '../../structures/append.js';
import { type Column, IntColumn, type RowId } from '../../structures/column.js';
import type { CompareRows } from '../../structures/heap.js';
import type { RowTree } from '../../structures/row-tree.js';
import { ADD, REFRESH, REMOVE, REPLACE, type Reason } from '../passed/delta.js';
import type { NumberedRows } from '../passed/numbered-rows.js';

export type Compare = (a: never, b: never) => number;

/** An order of some rows: by a comparer of their items, or of other values, and among ties as they stand. */
export class Ranking<T> {
  rows!: NumberedRows<T>;
  /** Without one, all rows are tied. */
  comparer: Compare | undefined = undefined;

  /** @param values What the comparer compares, if not the items. */
  constructor(private readonly values?: Column<unknown>) {}

  readonly compare: CompareRows = (a, b) => {
    const { comparer, rows } = this;
    const values = this.values ?? rows.items;
    return (
      (comparer && checkOrder(comparer(values.get(a) as never, values.get(b) as never))) || rows.compare(a, b)
    );
  };

  /** All rows, sorted. O(n log n). */
  sortAll(): RowId[] {
    const { comparer, rows, values = rows.items } = this;
    const sorted = toList(rows.inOrder());
    // The sort is stable, so ties need no look at the order.
    return comparer
      ? sorted.sort((a, b) => checkOrder(comparer(values.get(a) as never, values.get(b) as never)))
      : sorted;
  }

  /** Moves those of some rows that rank before the pivot to the front, and counts them. */
  partition(some: Int32Array, count: number, pivot: RowId): number {
    const { comparer = tied, rows, values = rows.items } = this;
    const value = values.get(pivot) as never;
    const cells = values.array;
    let before = 0;
    for (let i = 0; i < count; i++) {
      const row = some[i];
      if (
        (comparer((cells && row < cells.length ? cells[row] : values.get(row)) as never, value) ||
          rows.compare(row, pivot)) >= 0
      )
        continue;
      if (row === pivot) continue;
      some[i] = some[before];
      some[before++] = row;
    }
    return before;
  }
}

const tied = (): number => 0;

export function checkOrder(order: number): number {
  if (typeof order === 'number') return order;
  if (typeof checkAnswer('comparer(a, b)', order) === 'boolean')
    warn(
      'comparer(a, b): it gave a boolean, which cannot say that a comes first; give a number, or use ascending(keyOf)',
    );
  // A difference of BigInts is none to Array's sort.
  return Number(order);
}

export function toList(rows: ArrayLike<RowId>, start = 0, end = rows.length): RowId[] {
  const list = new Array<RowId>(end - start);
  for (let i = start; i < end; i++) list[i - start] = rows[i];
  return list;
}

/**
 * The rows that an edit has touched, by position, as a Delta gives them. A removed row's number may come again in a later
 * touch, which adds another row.
 */
export interface Touches<T> {
  readonly length: number;
  /** About the length, without listing what is put off. */
  readonly extent: number;
  /** False if no row has another item, and the items of removed rows can still be read from `rows`. */
  readonly updates: boolean;
  readonly rows: { readonly members: { readonly width: number }; item(row: RowId): T };
  row(i: number): RowId;
  reason(i: number): Reason;
  previous(i: number): T;
}

/** The placement of a touched row that stood at `from`, and whose new position is yet to be found. */
function placementOf<T>(delta: Touches<T>, i: number, from: number): Placed<T> {
  const reason = delta.reason(i);
  const update = reason === REPLACE ? 'replace' : reason === REFRESH ? 'refresh' : undefined;
  return {
    from,
    to: NOWHERE,
    previous: delta.previous(i),
    item: delta.rows.item(delta.row(i)),
    update,
    touch: i,
  };
}

/** A placement, and the position in its delta of the touch that it stands for. */
export interface Placed<T> extends Placement<T> {
  readonly touch: number;
}

/**
 * Brings a sorted tree up to date, and gives a placement for each touched row that was in it or is. All touched
 * rows leave before any comes back, since an item that was mutated would mislead a search.
 * @param belongs Whether a row is to be in the tree; by default, any is.
 */
export function rerank<T>(
  tree: RowTree,
  delta: Touches<T>,
  compare: CompareRows,
  belongs?: (row: RowId) => boolean,
): Placed<T>[] {
  const { length } = delta;
  let placements: Placed<T>[] = NONE;
  for (let i = 0; i < length; i++) {
    const from = delta.reason(i) === ADD ? NOWHERE : tree.indexOf(delta.row(i));
    if (from !== NOWHERE) placements = append(placements, placementOf(delta, i, from));
  }
  const leavers = placements.length;
  for (let n = 0; n < leavers; n++) tree.remove(delta.row(placements[n].touch));
  for (let i = 0, n = 0; i < length; i++) {
    let placement = n < leavers && placements[n].touch === i ? placements[n++] : undefined;
    if (delta.reason(i) === REMOVE || (belongs && !belongs(delta.row(i)))) continue;
    if (!placement) placements = append(placements, (placement = placementOf(delta, i, NOWHERE)));
    placement.to = tree.insertSorted(delta.row(i), compare);
  }
  if (placements.length > 1)
    for (const each of placements) if (each.to !== NOWHERE) each.to = tree.indexOf(delta.row(each.touch));
  return placements;
}

/** The placement of an edit's only row, which has kept its rank. */
export function inPlace<T>(tree: RowTree, delta: Touches<T>): Placed<T>[] {
  const placement = placementOf(delta, 0, tree.indexOf(delta.row(0)));
  placement.to = placement.from;
  return [placement];
}

/** The changes from one run of rows to another, with the fewest moves. O(n log n). */
export function changesBetween<T>(
  before: readonly RowId[],
  after: readonly RowId[],
  delta: Touches<T>,
): ListChange<T>[] {
  const { rows } = delta;
  if (before.length === 0) return addAll(after.map((row) => rows.item(row)));
  const positions = new IntColumn();
  positions.reserve(rows.members.width, before.length);
  const placements = before.map((row, from) => {
    positions.put(row, from + 1);
    return place(from, NOWHERE, rows.item(row));
  });
  for (let i = 0, count = delta.updates ? delta.length : 0; i < count; i++) {
    const from = positions.get(delta.row(i)) - 1;
    if (from !== NOWHERE) placements[from] = placementOf(delta, i, from);
    if (delta.reason(i) === REMOVE) positions.put(delta.row(i), 0);
  }
  after.forEach((row, to) => {
    const from = positions.get(row) - 1;
    if (from === NOWHERE) placements.push(place(NOWHERE, to, rows.item(row)));
    else placements[from].to = to;
  });
  return placementsToChanges(placements);
}

function addAll<T>(items: T[]): ListChange<T>[] {
  if (items.length === 0) return [];
  return [
    items.length === 1
      ? { reason: 'add', index: 0, item: items[0] }
      : { reason: 'addRange', index: 0, items },
  ];
}
