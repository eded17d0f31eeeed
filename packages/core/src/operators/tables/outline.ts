// The tables folder flattens groups and trees into the rows of a table, and holds selections. An outline has exactly
// the rows that show, in their flat order: nothing under a closed group is in it.
import { NOWHERE, place, placementsToChanges } from '../../changes/placements.js';
import type { Vertex } from '../../propagation/vertex.js';
import { MOVE, MOVED } from '../../rows/passed/delta.js';
import { ListIndexer } from '../../rows/kept/list-indexer.js';
import { Table } from '../../rows/kept/table.js';
import { Column, NO_ROW, type RowId } from '../../structures/column.js';
import { RowTree } from '../../structures/row-tree.js';
import { RunTree } from '../../structures/run-tree.js';

/** Something that has a row of its own in an outline, and others under it: a group, or a node of a tree. */
export class Branch<B> {
  /** Where it belongs; undefined for the root, and for one that is gone. */
  parent: B | undefined = undefined;
  /** The rest is the outline's. Its row there, which it keeps to the end of an edit that hides it. */
  row = NO_ROW;
  /** Where it shows, if it does; and then its depth, and the number of rows of its block, its own included. */
  shownUnder: B | undefined = undefined;
  depth = -1;
  size = 0;
  /** The rows of the branches directly under it, in order, while it shows and is open. */
  below: RowTree | undefined = undefined;
}

/** Stays empty. Open branches with no others under them share it, since most branches are such. */
const NO_BRANCHES = /* @__PURE__ */ new RowTree();

/**
 * Branches as one flat list, each followed by what is under it. Only what shows is sorted, or has a row. A row that is
 * hidden and shown again in one edit keeps its number, so downstream sees it move.
 */
export abstract class Outline<B extends Branch<B>, R> extends Table<R> {
  protected readonly flat = new RunTree();
  /** By row: the branch that it is, or for a plain row the one that it stands under. */
  protected readonly branches = new Column<B>();
  private hidden: RowId[] = [];
  private readonly inOrder = (a: RowId, b: RowId): number =>
    this.compare(this.branches.get(a)!, this.branches.get(b)!);

  protected readonly placeOf = (row: RowId): { position: number; count: number } => {
    const branch = this.branches.get(row)!;
    if (branch.row !== row)
      return { position: this.flat.indexOf(row) - this.startOf(branch), count: this.countUnder(branch) };
    const siblings = branch.shownUnder!.below!;
    return { position: siblings.indexOf(row), count: siblings.size };
  };

  constructor(protected readonly root: B) {
    super('list');
    this.rows.sequence = Object.assign(this.flat, { placeOf: this.placeOf });
    this.rows.ownsSequence = true;
    this.rows.parentOf = (row) => {
      const branch = this.branches.get(row)!;
      return (branch.row === row ? branch.shownUnder! : branch).row;
    };
  }

  protected abstract childrenOf(branch: B): Iterable<B>;
  protected abstract compare(a: B, b: B): number;
  protected abstract isOpen(branch: B): boolean;
  /** What a branch's row holds. It gets what that held, and returns the same if nothing differs. */
  protected abstract describe(branch: B, isOpen: boolean, shown: R | undefined): R;

  /** Whether a branch keeps its rank among its siblings, whatever happens to it. */
  protected get hasFixedOrder(): boolean {
    return false;
  }

  /** The plain rows directly under a branch that opens. */
  protected contentOf(_branch: B): RowId[] {
    return [];
  }

  /** A plain row has gone. */
  protected forget(_row: RowId): void {}

  /** Lays everything out anew. O(n log n) for the rows that show. */
  protected rebuild(): void {
    this.close(this.root);
    this.open(this.root);
  }

  /** Catches up with branches that have come, gone, or changed in any way. */
  protected revise(dirty: Iterable<B>): void {
    const byParent = new Map<B, B[]>();
    for (const branch of dirty)
      if (branch.shownUnder && branch.shownUnder !== branch.parent) this.hide(branch);
    for (const branch of dirty)
      if (branch.shownUnder && branch.below && !this.isOpen(branch)) this.close(branch);
    for (const branch of dirty) {
      const { parent } = branch;
      if (!parent?.below) continue;
      if (this.hasFixedOrder && branch.shownUnder && this.redescribe(branch) === (branch.below !== undefined))
        continue;
      if (!byParent.get(parent)?.push(branch)) byParent.set(parent, [branch]);
    }
    byParent.forEach((children, parent) => this.arrange(parent, children));
  }

  /** Asks again which of the branches that show are open. */
  protected reopen(): void {
    const toggled: B[] = [];
    for (const stack = [this.root]; stack.length > 0;) {
      for (const row of stack.pop()!.below!.slice()) {
        const branch = this.branches.get(row)!;
        if (this.isOpen(branch) !== (branch.below !== undefined)) toggled.push(branch);
        else if (branch.below?.size) stack.push(branch);
      }
    }
    this.revise(toggled);
  }

  /** Ends an edit: the rows that are still hidden go. */
  finish(vertex: Vertex): void {
    const { flat, branches, rows } = this;
    for (const row of this.hidden) {
      const branch = branches.get(row);
      if (!branch || flat.has(row)) continue;
      if (branch.row === row) branch.row = NO_ROW;
      else this.forget(row);
      branches.set(row, undefined);
      this.remove(row);
    }
    if (this.hidden.length > 0) this.hidden = [];
    if (vertex.reads !== 'rows') rows.indexer ??= new ListIndexer(rows);
    this.emitTo(vertex);
  }

  /** Where the rows under a branch begin. */
  protected startOf(branch: B): number {
    return branch === this.root ? 0 : this.flat.indexOf(branch.row) + 1;
  }

  protected countUnder(branch: B): number {
    return branch === this.root ? branch.size : branch.size - 1;
  }

  protected put(parent: B, index: number, rows: RowId[]): void {
    this.flat.insertAll(index, rows);
    grow(parent, rows.length);
  }

  /** Takes a run of rows out, and returns them. They go at the end of the edit, unless they are put back. */
  protected cut(parent: B, index: number, count: number): RowId[] {
    const rows = this.flat.slice(index, index + count);
    this.flat.removeRange(index, count);
    grow(parent, -count);
    for (const row of rows) this.hidden.push(row);
    return rows;
  }

  /** The same for one row. */
  protected cutRow(parent: B, row: RowId): void {
    this.flat.remove(row);
    grow(parent, -1);
    this.hidden.push(row);
  }

  /** Gives a value the row that it had before it was hidden, or a new one. */
  protected rowWith(row: RowId, value: R, branch: B): RowId {
    if (row === NO_ROW) row = this.insert(undefined, value);
    else if (value !== this.rows.item(row)) this.set(row, value);
    if (this.branches.get(row)) this.touch(row, MOVE | MOVED);
    this.branches.set(row, branch);
    return row;
  }

  private hide(branch: B): void {
    const parent = branch.shownUnder!;
    this.close(branch);
    this.cutRow(parent, branch.row);
    parent.below!.remove(branch.row);
    branch.shownUnder = undefined;
  }

  private close(branch: B): void {
    this.cut(branch, this.startOf(branch), this.countUnder(branch));
    for (const stack = [branch]; stack.length > 0;) {
      const each = stack.pop()!;
      for (const row of each.below?.slice() ?? []) stack.push(this.branches.get(row)!);
      each.below = undefined;
      if (each !== branch) each.shownUnder = undefined;
    }
  }

  /** Shows all that is under a closed branch. Nothing here recurses, so an outline may be of any depth. */
  private open(top: B): void {
    const rows: RowId[] = [];
    const enter = (branch: B): [branch: B, start: number, waiting: B[]] => {
      const start = rows.length;
      const children = Array.from(this.childrenOf(branch)).sort((a, b) => this.compare(a, b));
      for (const row of this.contentOf(branch)) rows.push(row);
      branch.below = children.length > 0 ? new RowTree() : NO_BRANCHES;
      return [branch, start, children.reverse()];
    };
    for (const path = [enter(top)]; path.length > 0;) {
      const [branch, start, waiting] = path[path.length - 1];
      const child = waiting.pop();
      if (child) {
        const isOpen = this.seat(child, branch);
        branch.below!.insert(branch.below!.size, child.row);
        rows.push(child.row);
        if (isOpen) path.push(enter(child));
      } else if (path.pop()![0] !== top) {
        branch.size += rows.length - start;
      }
    }
    this.put(top, this.startOf(top), rows);
  }

  /** Gives a branch that did not show its row, and says whether it is open. */
  private seat(branch: B, parent: B): boolean {
    Object.assign(branch, { shownUnder: parent, depth: parent.depth + 1, size: 1 });
    const isOpen = this.isOpen(branch);
    const shown = branch.row === NO_ROW ? undefined : this.rows.item(branch.row);
    branch.row = this.rowWith(branch.row, this.describe(branch, isOpen, shown), branch);
    return isOpen;
  }

  /** Puts some children of an open branch in their places. Those that keep their order stay as they are. */
  private arrange(parent: B, children: B[]): void {
    const { flat, branches } = this;
    const below = parent.below === NO_BRANCHES ? (parent.below = new RowTree()) : parent.below!;
    const placements = children.map((child) =>
      place(child.shownUnder ? below.indexOf(child.row) : NOWHERE, NOWHERE, child),
    );
    for (const child of children) if (child.shownUnder) below.remove(child.row);
    const opening: B[] = [];
    for (const child of children) {
      const isOpen = child.shownUnder ? this.redescribe(child) : this.seat(child, parent);
      if (isOpen && !child.below) opening.push(child);
      below.insertSorted(child.row, this.inOrder);
    }
    for (const placement of placements) placement.to = below.indexOf(placement.item.row);
    const blocks = new Map<B, RowId[]>();
    for (const change of placementsToChanges(placements)) {
      if (change.reason !== 'move') continue;
      const block = this.cut(parent, flat.indexOf(change.item.row), change.item.size);
      for (const row of block) this.touch(row, MOVE | MOVED);
      blocks.set(change.item, block);
    }
    const landing = placements.filter(({ from, item }) => from === NOWHERE || blocks.has(item));
    for (const { to, item } of landing.sort((a, b) => a.to - b.to)) {
      const before = to > 0 ? branches.get(below.at(to - 1))! : undefined;
      this.put(
        parent,
        before ? flat.indexOf(before.row) + before.size : this.startOf(parent),
        blocks.get(item) ?? [item.row],
      );
    }
    for (const child of opening) this.open(child);
  }

  private redescribe(branch: B): boolean {
    const isOpen = this.isOpen(branch);
    const shown = this.rows.item(branch.row);
    const value = this.describe(branch, isOpen, shown);
    if (value !== shown) this.set(branch.row, value);
    return isOpen;
  }
}

function grow<B extends Branch<B>>(branch: B, count: number): void {
  for (let above: B | undefined = branch; above; above = above.shownUnder) above.size += count;
}
