import type { ListChange } from '../changes/change-set.js';
import { ListWriter } from '../changes/list-writer.js';
import { place, placementsToChanges } from '../changes/placements.js';
import type { RowId } from '../structures/column.js';
import { isBulk } from '../structures/counted-tree.js';
import { RowTree } from '../structures/row-tree.js';
import { ADD, type Delta, MOVED, REFRESH, REMOVE, REPLACE } from './delta.js';
import { changesBetween, toList } from './ranking.js';
import type { Rows } from './rows.js';

/**
 * The way out for a list whose order is borrowed: it keeps the rows that show in a tree of its own, which gives
 * each change its exact index. It must see every delta.
 */
export class Layout<T> {
  private readonly tree = new RowTree();
  private readonly writer = new ListWriter<T>();
  private readonly compare = (a: RowId, b: RowId): number => this.rows.compare(a, b);

  constructor(private readonly rows: Rows<T>) {}

  changesOf(delta: Delta<T>): ListChange<T>[] {
    const { tree, rows, writer } = this;
    if (delta.initial) tree.load([]);
    if (delta.cleared) {
      const items = tree.slice().map((row) => delta.previous(delta.indexOf(row)));
      writer.push({ reason: 'clear', index: 0, items });
      tree.load([]);
    }
    const movers: number[] = [];
    for (let i = 0; !delta.initial && i < delta.length; i++) {
      if (delta.mark(i) & MOVED && delta.reason(i) !== REMOVE && tree.has(delta.row(i))) movers.push(i);
    }
    if (delta.initial || isBulk(delta.length, tree.size)) {
      const [before, after] = [tree.slice(), toList(rows.inOrder())];
      if (before.length > 0 && movers.length === 0) this.writeBetween(before, after, delta);
      else for (const change of changesBetween(before, after, delta)) writer.push(change);
      tree.load(after);
    } else {
      this.writeTouches(delta, movers);
    }
    return writer.take();
  }

  private writeTouches(delta: Delta<T>, movers: number[]): void {
    const { tree, rows, writer } = this;
    // A row that has no place in the order any more, or another one, would mislead a search.
    for (let i = 0; delta.removes && i < delta.length; i++) {
      if (delta.reason(i) === REMOVE && (delta.mark(i) & MOVED || !rows.sequence!.has(delta.row(i))))
        this.writeRemove(delta, i);
    }
    if (movers.length > 0) this.writeMoves(delta, movers);
    for (let i = 0; i < delta.length; i++) {
      const [row, reason] = [delta.row(i), delta.reason(i)];
      if (reason === ADD) writer.add(this.insert(row), rows.item(row));
      else if (reason === REMOVE) this.writeRemove(delta, i);
      else this.writeUpdate(delta, i, tree.indexOf(row));
    }
  }

  private writeMoves(delta: Delta<T>, movers: number[]): void {
    const { tree } = this;
    const placements = movers.map((i) => place(tree.indexOf(delta.row(i)), 0, delta.previous(i)));
    for (const i of movers) tree.remove(delta.row(i));
    for (const i of movers) this.insert(delta.row(i));
    movers.forEach((i, n) => (placements[n].to = tree.indexOf(delta.row(i))));
    for (const change of placementsToChanges(placements)) this.writer.push(change);
  }

  /** One pass along both runs, in which no row has moved. */
  private writeBetween(before: RowId[], after: RowId[], delta: Delta<T>): void {
    const { tree, rows, writer } = this;
    for (let from = 0, to = 0; from < before.length || to < after.length;) {
      const row = before[from];
      if (to < after.length && row === after[to]) {
        if (delta.updates) this.writeUpdate(delta, delta.indexOf(row), to);
        from++;
        to++;
      } else if (from < before.length && !rows.has(row)) {
        writer.remove(to, delta.updates ? delta.previous(delta.indexOf(row)) : rows.item(row));
        from++;
      } else {
        if (tree.has(after[to])) throw new Error('A row moved without a mark; this is a bug in deltaset');
        writer.add(to, rows.item(after[to++]));
      }
    }
  }

  private writeRemove(delta: Delta<T>, i: number): void {
    const index = this.tree.indexOf(delta.row(i));
    if (index < 0) return;
    this.tree.remove(delta.row(i));
    this.writer.remove(index, delta.previous(i));
  }

  private writeUpdate(delta: Delta<T>, i: number, index: number): void {
    const reason = i < 0 ? undefined : delta.reason(i);
    if (reason === REFRESH) this.writer.push({ reason: 'refresh', index, item: delta.item(i) });
    else if (reason === REPLACE)
      this.writer.push({ reason: 'replace', index, item: delta.item(i), previous: delta.previous(i) });
  }

  private insert(row: RowId): number {
    const index = this.tree.search(row, this.compare);
    this.tree.insert(index, row);
    return index;
  }
}
