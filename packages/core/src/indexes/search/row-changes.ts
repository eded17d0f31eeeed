import type { RowId } from '../../structures/column.js';
import {
  type Bits,
  type RowSet,
  countBits,
  hasBit,
  intersect,
  intersectionOf,
  listBits,
  rowSetOf,
  toggle,
} from '../columns/bits.js';

/** The rows that a new condition lets in, and those that it lets go. */
export interface RowChanges {
  readonly come: RowSet;
  readonly gone: RowSet;
}

/**
 * The changes from the intersection of some sets to that of others. A set that stands on both sides is read once.
 * @param all Stands in for an intersection of no set.
 */
export function changesOfRows(before: readonly Bits[], after: readonly Bits[], all: () => Bits): RowChanges {
  const common = before.filter((bits) => after.includes(bits));
  const [old, next] = [before, after].map((sets) => {
    const own = sets.filter((bits) => !common.includes(bits));
    return own.length === 1 ? own[0] : (intersectionOf(own) ?? all());
  });
  const changed = old.slice();
  toggle(changed, next);
  for (const bits of common) intersect(changed, bits);
  const count = countBits(changed);
  if (count <= changed.length) return listChanges(changed, count, next);
  const gone = changed.slice();
  intersect(gone, old);
  toggle(changed, gone);
  const goneCount = countBits(gone);
  return { come: rowSetOf(changed, count - goneCount), gone: rowSetOf(gone, goneCount) };
}

/** Few changes are sorted into the two sides row by row, which spares further passes over the bits. */
function listChanges(changed: Bits, count: number, next: Bits): RowChanges {
  const [come, gone]: RowId[][] = [[], []];
  for (const row of listBits(changed, count)) (hasBit(next, row) ? come : gone).push(row);
  return {
    come: { bits: undefined, count: come.length, rows: come },
    gone: { bits: undefined, count: gone.length, rows: gone },
  };
}
