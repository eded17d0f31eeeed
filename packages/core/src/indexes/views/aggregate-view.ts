import type { TotalValues, Totals } from '../groups/totals.js';
import type { Aggregate } from '../queries/group-query.js';
import type { CheckedAggregate } from '../queries/read-group-query.js';
import { TotallingView } from './totalling-view.js';

/** The count and the totals of all matches. */
export class AggregateView<T> extends TotallingView<T, CheckedAggregate> {
  /** What was emitted last, and the totals that it was read from. */
  private last: Aggregate<TotalValues> | undefined = undefined;
  private lastTotals: Totals | undefined = undefined;

  protected setQuery(query: CheckedAggregate): void {
    this.setGrouping(query);
  }

  protected emit(): void {
    // Until a stream of queries emits, it is not known which totals there are to give.
    if (!this.grouping) return;
    this.settle();
    const { grouping, last } = this;
    const count = grouping.counts[0];
    const totals = grouping.totals.read(
      0,
      count,
      grouping.totals === this.lastTotals ? last?.totals : undefined,
    );
    this.lastTotals = grouping.totals;
    if (count !== last?.count || totals !== last.totals) this.vertex.emit((this.last = { count, totals }));
  }
}
