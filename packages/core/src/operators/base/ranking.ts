import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { NOWHERE, type Placement, place } from '../../changes/placements.js';
import { type Span, slicePlacements } from '../../changes/slice-placements.js';
import { NONE, append } from '../../structures/append.js';
import { isBulk } from '../../structures/counted-tree.js';
import { EntryTree } from '../../structures/entry-tree.js';
import { Heap } from '../../structures/heap.js';
import type { Entry } from '../../structures/tree-node.js';
import { placementOf } from './placement-of.js';
import { RowTable, type TableRow, type Touch } from './row-table.js';

interface Slot<T> extends Entry {
  readonly row: TableRow<T, Slot<T>>;
  /** What it is ranked by: the item, or the key that was derived from it. */
  value: unknown;
  /** Breaks ties: the order of arrival in a cache; in a list, the position, but only during a rebuild. */
  order: number;
}

/**
 * Keeps rows in order, and says how a window on that order changes. Only the rows up to the window's end
 * need be sorted; the others wait in a heap until the window reaches them.
 */
export class Ranking<T> {
  readonly rows: RowTable<T, Slot<T>>;
  private readonly sorted = new EntryTree<Slot<T>>();
  private readonly rest: Heap<Slot<T>>;
  private comparer: ((a: never, b: never) => number) | undefined = undefined;
  private reordered = false;
  private rebuilding = false;
  private arrivals = 0;
  private window: Span = { start: 0, end: 0 };
  /** The farthest that the window has reached since the last rebuild. */
  private reach = 0;

  /** @param keyOf What the comparer compares. It is remembered, and asked again only when an item changes. */
  constructor(
    name: string,
    private readonly keyOf?: (item: T) => unknown,
  ) {
    this.rows = new RowTable(name);
    this.rest = new Heap(this.compare);
  }

  /** Without a comparer, the rows stay in source order. */
  orderBy(comparer: ((a: never, b: never) => number) | undefined): void {
    this.comparer = comparer;
    this.reordered = true;
  }

  /** Catches up with the rows, and moves the window, by default to all of them. */
  update(window?: Span): Placement<T>[] {
    const { size } = this.rows;
    const before = this.window;
    const after = { start: Math.min(window?.start ?? 0, size), end: Math.min(window?.end ?? size, size) };
    const lazy = window !== undefined && this.comparer !== undefined;
    const touches = this.rows.take();
    this.window = after;
    if (this.reordered || isBulk(touches.length, size) || isBulk(after.end - this.sorted.size, size)) {
      return this.rebuild(touches, before, lazy);
    }
    const placements = this.rerank(touches, lazy);
    if (!window) return placements;
    const unmoved = before.start === after.start && before.end === after.end;
    const sliced =
      unmoved && placements.every(({ from, to }) => isPast(from, after) && isPast(to, after))
        ? []
        : slicePlacements(placements, before, after, (index) => this.sorted.at(index).row.item);
    if (lazy) this.trim(touches.length);
    return sliced;
  }

  private readonly compare = (a: Slot<T>, b: Slot<T>): number =>
    (this.comparer && this.comparer(a.value as never, b.value as never)) ||
    (this.rebuilding || this.rows.kind === 'cache'
      ? a.order - b.order
      : this.rows.tree.compare(a.row, b.row));

  /** All touched rows leave before any comes back: an item that was mutated would mislead a search. */
  private rerank(touches: readonly Touch<T, Slot<T>>[], lazy: boolean): Placement<T>[] {
    const { sorted, rest } = this;
    const placements = touches.map((touch) => placementOf(touch, this.indexOf(touch.row.state)));
    let waiting: Slot<T>[] = NONE;
    for (const { row } of touches) {
      if (typeof row.state?.place === 'number') waiting = append(waiting, row.state);
      else if (row.state) sorted.remove(row.state);
    }
    rest.removeAll(waiting);
    for (const touch of touches) {
      if (touch.reason === 'remove') continue;
      const slot = this.slotFor(touch);
      if (lazy && (sorted.size === 0 || this.compare(slot, sorted.at(sorted.size - 1)) > 0)) rest.push(slot);
      else sorted.insert(sorted.search(slot, this.compare), slot);
    }
    this.fill();
    touches.forEach(({ row }, i) => (placements[i].to = this.indexOf(row.state)));
    return placements;
  }

  private rebuild(touches: readonly Touch<T, Slot<T>>[], before: Span, lazy: boolean): Placement<T>[] {
    // For the length of this call, each row in the old window shows its own placement.
    const shown = this.sorted.slice(before.start, before.end).map(({ row }) => row);
    const placements = shown.map((row, from) => (row.shown = place(from, NOWHERE, row.item)));
    for (const touch of touches) {
      const { row } = touch;
      if (!isAbsent(row.shown))
        Object.assign(row.shown as Placement<T>, placementOf(touch, (row.shown as Placement<T>).from));
      if (touch.reason !== 'remove') this.slotFor(touch);
    }
    this.reload(lazy);
    this.sorted.slice(this.window.start, this.window.end).forEach(({ row }, to) => {
      if (isAbsent(row.shown)) placements.push(place(NOWHERE, to, row.item));
      else (row.shown as Placement<T>).to = to;
    });
    for (const row of shown) row.shown = ABSENT;
    return placements;
  }

  private reload(lazy: boolean): void {
    const slots = this.rows.map((row) => row.state!);
    if (this.rows.kind === 'list') slots.forEach((slot, position) => (slot.order = position));
    this.reordered = false;
    this.rebuilding = true;
    const sortsAll = !lazy || isBulk(this.window.end, slots.length);
    this.sorted.load(sortsAll ? slots.sort(this.compare) : []);
    this.rest.load(sortsAll ? [] : slots);
    this.fill();
    this.reach = this.sorted.size;
    this.rebuilding = false;
  }

  private slotFor({ row, reason }: Touch<T, Slot<T>>): Slot<T> {
    if (row.state && reason === 'move') return row.state;
    const value = this.keyOf ? this.keyOf(row.item) : row.item;
    if (row.state) row.state.value = value;
    return (row.state ??= { row, value, order: this.arrivals++, place: undefined });
  }

  private indexOf(slot: Slot<T> | undefined): number {
    return typeof slot?.place === 'object' ? this.sorted.indexOf(slot) : NOWHERE;
  }

  private fill(): void {
    const { sorted, rest, window } = this;
    this.reach = Math.max(this.reach, window.end);
    while (sorted.size < window.end) sorted.insert(sorted.size, rest.pop()!);
  }

  /** Hands surplus sorted rows back to the heap, where most changes cost O(1). */
  private trim(most: number): void {
    const { sorted, rest } = this;
    for (; most > 0 && sorted.size > 2 * this.reach; most--) rest.push(sorted.removeAt(sorted.size - 1));
  }
}

function isPast(index: number, window: Span): boolean {
  return index === NOWHERE || index >= window.end;
}
