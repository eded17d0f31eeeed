import type { GroupId, GroupedRow } from 'deltaset';
import { type Row, byDelayThenId } from '../rows.js';

/** By airport, and then by distance in steps of 500 miles. */
export const LEVELS: ((row: Row) => string | number)[] = [
  (row) => row.origin,
  (row) => Math.floor(row.distance / 500),
];

export const lineOf = (row: GroupedRow<Row, number>): string =>
  row.type === 'item'
    ? `${row.item.id} ${row.item.delay}`
    : `${row.path.join('/')} ${row.count} ${row.totals}`;

/** The first lines of the grouped table, by plain code. */
export function plainLines(
  rows: readonly Row[],
  isOpen: (group: GroupId) => boolean,
  size: number,
): string[] {
  const lines: string[] = [];
  const list = (members: readonly Row[], above: unknown[]): void => {
    const [depth, keyOf] = [above.length, LEVELS[above.length]];
    if (!keyOf)
      return void lines.push(...[...members].sort(byDelayThenId).map((row) => `${row.id} ${row.delay}`));
    for (const key of [...new Set(members.map(keyOf))].sort((a, b) => (a < b ? -1 : 1))) {
      if (lines.length >= size) return;
      const [path, inside] = [[...above, key], members.filter((row) => keyOf(row) === key)];
      lines.push(`${path.join('/')} ${inside.length} ${inside.reduce((total, row) => total + row.delay, 0)}`);
      if (isOpen({ key, path, depth })) list(inside, path);
    }
  };
  list(rows, []);
  return lines.slice(0, size);
}
