import { NOWHERE, type Placement } from '../../changes/placements.js';
import type { Touch } from './row-table.js';

/** The placement of a touched row that stood at `from`, and whose new position is yet to be found. */
export function placementOf<T, State>(
  { row, reason, previous }: Touch<T, State>,
  from: number,
): Placement<T> {
  const update = reason === 'replace' || reason === 'refresh' ? reason : undefined;
  return { from, to: NOWHERE, previous, item: row.item, update };
}
