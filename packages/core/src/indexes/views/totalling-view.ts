import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import type { RowSet } from '../columns/bits.js';
import { FOR_GROUPS, FOR_ORDER } from '../columns/field.js';
import type { FieldNeed } from '../edits/route.js';
import type { Group } from '../groups/group.js';
import { Grouping } from '../groups/grouping.js';
import { Level } from '../groups/level.js';
import { Totals } from '../groups/totals.js';
import { isAlike } from '../queries/clause.js';
import type { CheckedAggregate } from '../queries/read-group-query.js';
import type { CompiledClause } from '../search/compiled-clause.js';
import { ROW_COST } from '../search/matches.js';
import { IndexView } from './index-view.js';

/**
 * A view that counts and totals its matches by group. After a new condition it visits only the rows that have come or
 * gone, if the index still knows the rows of the old one and they are fewer than the matches.
 */
export abstract class TotallingView<T, Query extends CheckedAggregate> extends IndexView<T, Query> {
  /** Undefined until the first query. */
  protected grouping!: Grouping;
  /** Whether groups that have further levels under them have totals too. */
  protected readonly totalsEveryLevel: boolean = false;
  /** Until the next emission: the earlier condition, whose rows are those that the groups hold. */
  private counted: CompiledClause | undefined = undefined;
  private levels: CheckedAggregate['levels'] = [];

  leave(row: RowId, _reason: Reason, _changed: number): void {
    if (!this.isStale) this.grouping.addRow(row, -1);
    this.wake();
  }

  enter(row: RowId, _changed: number): void {
    if (!this.isStale) this.grouping.addRow(row, 1);
    this.wake();
  }

  /**
   * Takes over the condition, the levels and the totals of a query. It keeps the groups if the levels are the same.
   * @param others What else the view reads.
   */
  protected setGrouping(query: Query, others: readonly FieldNeed[] = [], hearsAll = false): void {
    const { call, table } = this;
    const before = this.isStale ? undefined : this.route?.compiled;
    this.setClause(query.clause, hearsAll);
    const hasSameTotals = this.grouping && isAlike(this.grouping.totals.checked, query.totals);
    const hasSameLevels =
      this.grouping && isAlike(this.levels.map(withoutAlways), query.levels.map(withoutAlways));
    if (!hasSameLevels) {
      const levels = query.levels.map((level) => new Level(call, table.fieldNamed(level.field), level));
      this.grouping = new Grouping(
        levels,
        new Totals(call, query.totals, table.fieldNamed),
        this.totalsEveryLevel,
      );
      this.levels = [];
    } else if (!hasSameTotals) {
      this.grouping.setTotals(new Totals(call, query.totals, table.fieldNamed));
    }
    query.levels.forEach(({ always }, depth) => {
      if (!isAlike(this.levels[depth]?.always ?? [], always)) this.grouping.setAlways(depth, always);
    });
    this.levels = query.levels;
    this.counted = hasSameLevels && hasSameTotals ? before : undefined;
    this.isStale ||= !this.counted;

    const { levels, totals } = this.grouping;
    const needs = [...levels.map(({ field }) => ({ field, needs: FOR_GROUPS | FOR_ORDER })), ...totals.needs];
    const watched = needs.reduce((mask, { field }) => mask | field.bit, 0);
    this.route.alsoRead([...needs, ...others], watched);
  }

  /** Brings the groups up to date, and returns those that may have changed. */
  protected settle(): Group[] {
    const { grouping, isStale } = this;
    if (isStale) this.recount();
    this.counted = undefined;
    return grouping.settle(this.allRows, !isStale);
  }

  /** Some rows of the scope. Where their order may show, it is one that depends on no other row. */
  protected inCountingOrder(set: RowSet): RowSet {
    if (!this.scope.members || !this.grouping.dependsOnOrder) return set;
    return { count: set.count, bits: undefined, rows: this.scope.inStableOrder(Array.from(set.rows)) };
  }

  private readonly allRows = (): RowSet => this.inCountingOrder(this.matches);

  private recount(): void {
    const { grouping, table, scope, counted } = this;
    const { compiled } = this.route;
    const count = grouping.counts[0];
    const isWorthTrying = ROW_COST * count > table.rows.size && !(scope.members && grouping.dependsOnOrder);
    const changes = counted && isWorthTrying && table.cache.changes(counted, compiled, scope.members);
    // Otherwise fewer rows stay than go, and it is cheaper to count those that stay again.
    if (changes && 2 * changes.gone.count < count) {
      // New rows first, since a `max` that gains a better row can then lose its old one for nothing.
      grouping.addRows(changes.come, 1);
      grouping.addRows(changes.gone, -1);
    } else {
      grouping.clear();
      grouping.addRows(this.inCountingOrder(table.matches(scope, compiled, true)), 1);
    }
  }
}

const withoutAlways = ({ field, step }: CheckedAggregate['levels'][number]): unknown[] => [field, step];
