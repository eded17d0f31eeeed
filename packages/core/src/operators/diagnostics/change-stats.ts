import type { OperatorFunction } from 'rxjs';
import type { Change, ChangeSet } from '../../changes/change-set.js';
import { itemsOf, reasonOf } from '../../changes/items-by-reason.js';
import { observing } from '../../rows/boundary/observing.js';

/**
 * What a stream has done since it was subscribed. A range counts as its items.
 * @example
 * const churn = ({ adds, removes }: ChangeStats) => adds + removes;
 */
export interface ChangeStats {
  changeSets: number;
  adds: number;
  removes: number;
  replaces: number;
  refreshes: number;
  moves: number;
  /** The number of items now. */
  count: number;
}

const FIELDS = {
  add: 'adds',
  remove: 'removes',
  replace: 'replaces',
  refresh: 'refreshes',
  move: 'moves',
} as const;

/**
 * Running totals, after each changeset.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * flights.connect().pipe(changeStats()).subscribe(console.table);
 */
export function changeStats<S extends ChangeSet>(): OperatorFunction<S, ChangeStats> {
  return observing('changeStats', (vertex) => {
    const totals = { changeSets: 0, adds: 0, removes: 0, replaces: 0, refreshes: 0, moves: 0 };
    return (delta) => {
      const { rows } = delta;
      const { changes } = delta.unpack();
      totals.changeSets++;
      for (const change of changes as readonly Change[])
        totals[FIELDS[reasonOf(change)]] += itemsOf(change).length;
      vertex.emit({ ...totals, count: rows.size });
    };
  });
}
