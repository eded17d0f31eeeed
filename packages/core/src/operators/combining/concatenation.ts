import type { ListChange } from '../../changes/change-set.js';
import { ListWriter } from '../../changes/list-writer.js';
import type { Mirror } from '../../changes/mirror.js';
import type { Column, RowId } from '../../structures/column.js';

/** The row of one of many inner collections. */
export type Part = RowId;

/** Lays lists end to end: a change in one of them is that change, shifted by the items before it. */
export class Concatenation {
  readonly writer = new ListWriter<unknown>();

  /** @param contents What each part holds so far. */
  constructor(private readonly contents: Column<Mirror>) {}

  weightOf(part: Part): number {
    const content = this.contents.get(part);
    return content?.kind === 'list' ? content.size : 0;
  }

  /** These neighbours are gone; their items began at `offset`. */
  removed(parts: readonly Part[], offset: number): void {
    for (const part of parts) for (const item of this.itemsOf(part)) this.writer.remove(offset, item);
  }

  moved(part: Part, from: number, to: number): void {
    if (from === to) return;
    const items = this.itemsOf(part);
    items.forEach((item, i) => {
      const [previousIndex, index] = to < from ? [from + i, to + i] : [from, to + items.length - 1];
      this.writer.push({ reason: 'move', index, item, previousIndex });
    });
  }

  changed(offset: number, changes: readonly ListChange<unknown>[]): void {
    for (const change of changes) {
      const index = change.index + offset;
      if (change.reason === 'add') this.writer.add(index, change.item);
      else if (change.reason === 'addRange')
        change.items.forEach((item, i) => this.writer.add(index + i, item));
      else if (change.reason === 'clear')
        this.writer.push({ reason: 'removeRange', index, items: change.items });
      else if (change.reason === 'move')
        this.writer.push({ ...change, index, previousIndex: change.previousIndex + offset });
      else this.writer.push({ ...change, index });
    }
  }

  private itemsOf(part: Part): unknown[] {
    return this.weightOf(part) > 0 ? this.contents.get(part)!.toArray() : [];
  }
}
