import { type ListChange, changeSetOf } from '../../changes/change-set.js';
import { NOWHERE, placementsToChanges } from '../../changes/placements.js';
import type { Reads } from '../../propagation/receiver.js';
import type { Column, RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { RowTree } from '../../structures/row-tree.js';
import { ADD, type Delta, MOVE, MOVED, REFRESH, REMOVE, REPLACE } from '../passed/delta.js';
import { Output } from './output.js';
import { type Compare, type Placed, Ranking, changesBetween, inPlace, rerank } from './ranking.js';

const STAYING = [REPLACE, REFRESH];

/**
 * All of the input's rows as a list, in another order. Only the order is its own. Its touches come as its
 * changes do: removes, updates and adds, each in the list's order.
 */
export class Ordering<T> extends Output<T> {
  private readonly tree = new RowTree();
  readonly ranking: Ranking<T>;
  private isReordered = false;

  /**
   * @param values What the comparer compares, if not the items.
   * @param followsPlaces Whether a row keeps its rank for as long as it keeps its place in the input.
   */
  constructor(
    values?: Column<unknown>,
    private readonly followsPlaces = false,
  ) {
    super();
    this.ranking = new Ranking(values);
    this.rows.sequence = this.tree;
    this.rows.ownsSequence = true;
  }

  /** Without a comparer, the rows keep a list's order, or a cache's order of arrival. */
  orderBy(comparer: Compare | undefined): void {
    this.ranking.comparer = comparer;
    this.isReordered = true;
  }

  /** Catches up with the input. @param reads Which forms the result is wanted in. */
  update(input: Delta<T>, reads: Reads): void {
    const { rows, tree, ranking } = this;
    ranking.rows = input.rows;
    rows.members = input.rows.members;
    rows.items = input.rows.items;
    let changes: ListChange<T>[] | undefined;
    if (input.initial || this.isReordered || isBulk(input.extent, rows.size)) {
      const [before, after] = [tree.slice(), ranking.sortAll()];
      if (reads !== 'rows') changes = changesBetween(before, after, input);
      if (reads !== 'changes' && this.started) this.noteBetween(before, after, input);
      tree.load(after);
      this.isReordered = false;
    } else {
      const stays = this.followsPlaces && input.length === 1 && STAYING.includes(input.mark(0));
      const placements = stays ? inPlace(tree, input) : rerank(tree, input, ranking.compare);
      if (reads !== 'rows') changes = placementsToChanges(placements);
      if (reads !== 'changes') this.notePlacements(placements, input);
    }
    if (changes && (changes.length > 0 || !this.started))
      this.delta.changeSet = changeSetOf('list', !this.started, changes);
    else if (changes) this.delta.clear();
  }

  private noteBetween(before: RowId[], after: RowId[], input: Delta<T>): void {
    for (let i = 0; input.removes && i < before.length; i++) {
      if (!this.rows.has(before[i])) this.note(before[i], REMOVE, input.old(input.indexOf(before[i])));
    }
    // With a bad comparer or mutated items, a new sort moves untouched rows too.
    const untouched = this.isReordered ? [] : after.filter((row) => input.indexOf(row) < 0);
    let next = 0;
    for (const row of before) {
      const i = input.indexOf(row);
      if (i >= 0 && input.reason(i) !== REMOVE) this.note(row, input.reason(i) | MOVED, input.old(i));
      else if (i < 0 && untouched[next++] !== row) this.note(row, MOVE | MOVED);
    }
    for (const row of after) if (!this.tree.has(row)) this.note(row, ADD);
  }

  private notePlacements(placements: Placed<T>[], input: Delta<T>): void {
    const phase = ({ from, to }: Placed<T>): number => (to === NOWHERE ? 0 : from === NOWHERE ? 2 : 1);
    const isAlone = placements.length === 1;
    if (!isAlone) placements.sort((a, b) => phase(a) - phase(b) || a.from - b.from || a.to - b.to);
    for (const placement of placements) {
      const { from, to, touch } = placement;
      const mark = input.reason(touch) | (phase(placement) === 1 && (!isAlone || from !== to) ? MOVED : 0);
      if (mark !== MOVE) this.note(input.row(touch), mark, input.old(touch));
    }
  }
}
