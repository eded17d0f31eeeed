import type { RowId } from '../../structures/column.js';
import { type RowSet, rowSetOf } from '../columns/bits.js';
import { type Clause, joined } from '../queries/clause.js';
import type { Group } from './group.js';
import type { Grouping } from './grouping.js';

/** A leaf with at least this share of the index's rows gets them as bits, which abbreviated keys can narrow down. */
const LARGE_SHARE = 1 / 64;

/** A condition that all rows of some leaves pass, and not many others. */
export function clauseOfLeaves(grouping: Grouping, leaves: readonly Group[]): Clause {
  const paths = leaves.map(({ path }) => path);
  return joined(
    'all',
    grouping.levels.flatMap(({ field, step }, depth): Clause[] =>
      step === undefined
        ? [{ type: 'in', field: field.name!, operands: [...new Set(paths.map((path) => path[depth]))] }]
        : [],
    ),
  );
}

/**
 * The rows of each of some leaves.
 * @param candidates All of those rows, and any other matches.
 * @param capacity The length of the index's columns; Infinity to get lists alone.
 */
export function rowsOfLeaves(
  grouping: Grouping,
  leaves: readonly Group[],
  candidates: RowSet,
  capacity: number,
): RowSet[] {
  const counts = leaves.map(({ slot }) => grouping.counts[slot]);
  if (leaves.length === 1 && candidates.count === counts[0]) return [candidates];
  const lists = leaves.map((): RowId[] => []);
  const sets = counts.map((count) =>
    count >= LARGE_SHARE * capacity ? new Int32Array(capacity >> 5) : undefined,
  );
  const positions = new Int32Array(grouping.counts.length).fill(-1);
  leaves.forEach(({ slot }, i) => (positions[slot] = i));
  grouping.forEachLeafBatch(candidates, ({ rows, slots, length }) => {
    for (let i = 0; i < length; i++) {
      const position = positions[slots[i]];
      if (position < 0) continue;
      const bits = sets[position];
      if (bits) bits[rows[i] >> 5] |= 1 << rows[i];
      else lists[position].push(rows[i]);
    }
  });
  return sets.map((bits, i) =>
    bits ? rowSetOf(bits, counts[i]) : { bits, count: counts[i], rows: lists[i] },
  );
}
