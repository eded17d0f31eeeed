import { type Bookmark, type RowFinder, type ScrollChangeSet, trackRows } from 'deltaset';
import { hasPredecessor, isSuccessor } from './successors.js';
import type { Slot } from './surface.js';

let ids = 0;

/** No two lists share an id, so a painter that outlives a list never takes one row for another. */
export const newSlot = <T>(item: T): Slot<T> => ({ id: ids++, item });

/** The rows of the window, and the one that is kept outside it since it has focus. */
export class Slots<T> {
  /** The window's rows. The array is replaced whenever any of them changes. */
  inWindow: readonly Slot<T>[] = [];
  parked: Slot<T> | undefined = undefined;
  private readonly rows;
  private focused: { id: number; mark: Bookmark<T> } | undefined = undefined;
  private isParkedAbove = false;

  constructor(call: string) {
    this.rows = trackRows<T, Slot<T>>(call);
  }

  /**
   * All rows to render. The parked row stands on the side where it left the window, so that its element is never moved,
   * which would lose the focus.
   */
  get all(): readonly Slot<T>[] {
    const { parked, inWindow } = this;
    return !parked ? inWindow : this.isParkedAbove ? [parked, ...inWindow] : [...inWindow, parked];
  }

  /** The position of the parked row among all. */
  get parkedIndex(): number | undefined {
    return this.parked && this.focused!.mark.index;
  }

  indexOf(id: number | undefined): number {
    return this.inWindow.findIndex((slot) => slot.id === id);
  }

  /** Notes which row has focus now, if any. */
  focus(id: number | undefined, finder: RowFinder<T> | undefined): void {
    if (id === this.focused?.id) return;
    const mark = id === undefined ? undefined : finder?.mark(this.indexOf(id));
    this.focused?.mark.release();
    this.focused = mark && { id: id!, mark };
    this.parked = undefined;
  }

  /** @param goesDown Whether the window has moved on to later rows. */
  apply(changeSet: ScrollChangeSet<T>, goesDown: boolean): void {
    const { rows, focused, parked } = this;
    rows.apply(changeSet);
    const changes = rows.take();
    const focusedAt = focused?.mark.shownAt ?? -1;
    const isAway =
      parked || changes.some(({ row, reason }) => reason === 'remove' && row.state?.id === focused?.id);
    for (const { row, reason } of changes) {
      if (reason === 'remove' || reason === 'move') continue;
      const isBack = reason === 'add' && isAway && focusedAt >= 0 && rows.indexOf(row) === focusedAt;
      const replaced =
        reason === 'add' && hasPredecessor(row.item)
          ? changes.find((other) => other.reason === 'remove' && isSuccessor(row.item, other.row.item))
          : undefined;
      const id = isBack ? focused!.id : (replaced?.row ?? row).state?.id;
      row.state = id === undefined ? newSlot(row.item) : { id, item: row.item };
    }
    if (changes.length > 0) this.inWindow = rows.toArray().map((row) => row.state!);
    if (!focused) return;
    if (!focused.mark.isPresent || (focusedAt < 0 && this.indexOf(focused.id) >= 0)) {
      // If its slot has passed to a successor, that has the focus now.
      this.focus(undefined, undefined);
      return this.focus(focused.id, changeSet.finder);
    }
    if (!parked) this.isParkedAbove = goesDown;
    const { item } = focused.mark;
    this.parked =
      focusedAt >= 0 ? undefined : parked && Object.is(parked.item, item) ? parked : { id: focused.id, item };
  }
}
