import type { ListChange } from '../../changes/change-set.js';
import { ListWriter } from '../../changes/list-writer.js';
import { place, placementsToChanges } from '../../changes/placements.js';
import { NO_ROW, type RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { RowTree } from '../../structures/row-tree.js';
import { ADD, type Delta, MOVED, REFRESH, REMOVE, REPLACE } from '../passed/delta.js';
import { changesBetween, toList } from './ranking.js';
import type { NumberedRows } from '../passed/numbered-rows.js';

/**
 * The way out for a list whose order is borrowed: it keeps the rows that show in a tree of its own, which gives
 * each change its exact index. It must see every delta. Adds and updates come in the order of their touches.
 *
 * Its bulk paths walk the borrowed order, so they are judged by the size of that, however few rows show.
 */
export class ListIndexer<T> {
  private readonly tree = new RowTree();
  private readonly writer = new ListWriter<T>();
  private readonly compare = (a: RowId, b: RowId): number => this.rows.compare(a, b);

  constructor(private readonly rows: NumberedRows<T>) {}

  changesOf(delta: Delta<T>): ListChange<T>[] {
    const { tree, rows, writer } = this;
    if (delta.initial) {
      const all = toList(rows.inOrder());
      tree.load(all);
      return changesBetween([], all, delta);
    }
    if (delta.cleared) {
      writer.push({ reason: 'clear', index: 0, items: tree.slice().map((row) => delta.previousOf(row)) });
      tree.load([]);
    }
    const movers: number[] = [];
    for (let i = 0; i < delta.length; i++) {
      if (!(delta.mark(i) & MOVED) && delta.reason(i) !== REMOVE) continue;
      // A row that has no place in the order any more, or another one, would mislead a search.
      if (delta.reason(i) !== REMOVE) movers.push(i);
      else if (delta.mark(i) & MOVED || !rows.sequence!.has(delta.row(i))) this.write(delta, i);
    }
    if (movers.length > 0) this.writeMoves(delta, movers);
    if (delta.isInOrder && isBulk(delta.length, rows.sequence!.size)) this.writeAll(delta);
    else for (let i = 0; i < delta.length; i++) this.write(delta, i);
    return writer.take();
  }

  private writeMoves(delta: Delta<T>, movers: number[]): void {
    const { tree } = this;
    const placements = movers.map((i) => place(tree.indexOf(delta.row(i)), 0, delta.previous(i)));
    if (isBulk(movers.length, this.rows.sequence!.size)) {
      tree.load(this.rows.sequence!.slice().filter((row) => tree.has(row)));
    } else {
      for (const i of movers) tree.remove(delta.row(i));
      for (const i of movers) tree.insertSorted(delta.row(i), this.compare);
    }
    movers.forEach((i, n) => (placements[n].to = tree.indexOf(delta.row(i))));
    for (const change of placementsToChanges(placements)) this.writer.push(change);
  }

  /** One pass along the order, in which no row moves any more. */
  private writeAll(delta: Delta<T>): void {
    const { tree, rows, writer } = this;
    const after: RowId[] = [];
    for (const row of rows.sequence!.slice()) {
      if (!rows.has(row)) {
        if (tree.has(row)) writer.remove(after.length, delta.previousOf(row));
        continue;
      }
      if (!tree.has(row)) writer.add(after.length, rows.item(row));
      else if (delta.updates) this.writeUpdate(delta, delta.indexOf(row), after.length);
      after.push(row);
    }
    tree.load(after);
  }

  private write(delta: Delta<T>, i: number): void {
    const { tree, writer } = this;
    const row = delta.row(i);
    if (delta.reason(i) === ADD) return writer.add(this.insert(row), delta.item(i));
    // Where all rows show, the sequence has the same index, and has just been read there.
    const { size, sequence } = this.rows;
    const isMirrored = delta.length === 1 && size === sequence!.size && size === tree.size;
    const index = (isMirrored ? sequence! : tree).indexOf(row);
    if (delta.reason(i) !== REMOVE) return this.writeUpdate(delta, i, index);
    if (index < 0) return;
    tree.remove(row);
    writer.remove(index, delta.previous(i));
  }

  /** Unless few rows show, a neighbour gives the place without a search. */
  private insert(row: RowId): number {
    const { tree } = this;
    const before = this.rows.sequence!.sharedBefore(row, tree);
    if (before === NO_ROW) return tree.insertSorted(row, this.compare);
    const index = tree.indexOf(before) + 1;
    tree.insert(index, row);
    return index;
  }

  private writeUpdate(delta: Delta<T>, i: number, index: number): void {
    const reason = i < 0 ? undefined : delta.reason(i);
    if (reason === REFRESH) this.writer.push({ reason: 'refresh', index, item: delta.item(i) });
    else if (reason === REPLACE)
      this.writer.push({ reason: 'replace', index, item: delta.item(i), previous: delta.previous(i) });
  }
}
