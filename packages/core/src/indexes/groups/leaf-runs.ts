import type { Run } from '../../rows/window/ranked-rows.js';
import type { RowId } from '../../structures/column.js';
import { prefixLength } from '../../structures/sequences.js';
import type { RowSet } from '../columns/bits.js';
import { matchesOfRanks } from '../search/matches-of-ranks.js';
import type { Order } from '../search/order.js';
import type { Group } from './group.js';
import type { Stretch } from './group-outline.js';
import type { Grouping } from './grouping.js';

/** How many rows beyond those that show are sorted at first. When edits use them up, the next search takes twice as many. */
const LEAST_MARGIN = 24;

interface LeafRun extends Run {
  /** How many of the leaf's rows rank after it. */
  behind: number;
}

/** For the few leaves that a window reaches, a sorted run of their rows. No other row is ever sorted. */
export class LeafRuns {
  /** Set when a row leaves or enters a leaf that has a run. */
  isTouched = false;
  private readonly runs = new Map<Group, LeafRun>();
  private margin = LEAST_MARGIN;

  /** @param rowsOf Searches for the rows of some leaves. */
  constructor(
    private readonly grouping: Grouping,
    private readonly order: Order,
    private readonly rowsOf: (leaves: readonly Group[]) => RowSet[],
  ) {}

  /** Call it while the cells are as they were. */
  leave(row: RowId): void {
    for (const leaf of this.grouping.leavesOf(row)) {
      const run = this.runs.get(leaf);
      if (!run) continue;
      this.isTouched = true;
      const at = this.placeIn(run, row);
      if (run.rows[at] === row) run.rows.splice(at, 1);
      else if (at === 0) run.ahead--;
      else run.behind--;
      // Without an edge, it could not tell which side a row is on.
      if (run.rows.length === 0 && run.ahead + run.behind > 0) this.runs.delete(leaf);
    }
  }

  enter(row: RowId): void {
    for (const leaf of this.grouping.leavesOf(row)) {
      const run = this.runs.get(leaf);
      if (!run) continue;
      this.isTouched = true;
      const at = this.placeIn(run, row);
      if (at === 0 && run.ahead > 0) run.ahead++;
      else if (at === run.rows.length && run.behind > 0) run.behind++;
      else run.rows.splice(at, 0, row);
    }
  }

  /** A row's rank in a leaf, if it is in that leaf's run. */
  rankIn(leaf: Group, row: RowId): number | undefined {
    const run = this.runs.get(leaf);
    const at = run ? this.placeIn(run, row) : 0;
    return run?.rows[at] === row ? run.ahead + at : undefined;
  }

  /** The rows of a stretch that has been covered. */
  rowsAt({ group, items }: Stretch): RowId[] {
    const { rows, ahead } = this.runs.get(group)!;
    return rows.slice(items!.first - ahead, items!.last - ahead);
  }

  /**
   * Sees to it that the runs cover what shows. If one does not, a single search also covers what is near.
   * @param near Gives the stretches of the window with a margin on each side.
   * @param isEdit Whether it is an edit, and not a new query, that calls for this.
   */
  cover(showing: readonly Stretch[], near: (margin: number) => readonly Stretch[], isEdit: boolean): void {
    if (showing.every((stretch) => this.covers(stretch))) return this.trim(showing);
    const mostMargin = Math.max(LEAST_MARGIN, Math.ceil(2 * Math.sqrt(this.grouping.counts[0])));
    this.margin = isEdit ? Math.min(2 * this.margin, mostMargin) : LEAST_MARGIN;
    const wanted = near(this.margin);
    const leaves = new Set(wanted.map(({ group }) => group));
    for (const leaf of this.runs.keys()) if (!leaves.has(leaf)) this.runs.delete(leaf);
    const missing = wanted.filter((stretch) => !this.covers(stretch));
    const found = this.rowsOf(missing.map(({ group }) => group));
    missing.forEach(({ group, items }, i) => {
      const { rows, ahead } = matchesOfRanks(found[i], this.order, items!.first, items!.last);
      this.runs.set(group, { rows, ahead, behind: found[i].count - ahead - rows.length });
    });
  }

  renumber(numberOf: (row: RowId) => RowId): void {
    for (const run of this.runs.values()) run.rows = run.rows.map(numberOf);
  }

  private covers({ group, items }: Stretch): boolean {
    const run = this.runs.get(group);
    return (
      !items || (run !== undefined && run.ahead <= items.first && run.ahead + run.rows.length >= items.last)
    );
  }

  /** Lets go of what has drifted far from the window, as rows keep arriving in a run. */
  private trim(showing: readonly Stretch[]): void {
    const far = 4 * this.margin;
    for (const [leaf, run] of this.runs) {
      if (run.rows.length <= 2 * far) continue;
      const items = showing.find(({ group, items }) => items && group === leaf)?.items;
      if (!items) {
        this.runs.delete(leaf);
        continue;
      }
      run.behind += run.rows.splice(items.last - run.ahead + far).length;
      run.ahead += run.rows.splice(0, items.first - run.ahead - far).length;
    }
  }

  /** How many rows of a run rank before a row. */
  private placeIn({ rows }: Run, row: RowId): number {
    return prefixLength(rows.length, (i) => rows[i] !== row && this.order.compare(rows[i], row) < 0);
  }
}
