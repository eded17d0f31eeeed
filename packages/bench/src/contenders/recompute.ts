import type { Airport } from '../data.js';
import { type Row, TOP, byDelayThenId, isLong } from '../rows.js';
import { type Contender, type Joined, type View, type Workload, byCode, join } from './contender.js';

export function recompute(
  workload: Workload,
  rows: readonly Row[],
  airports: ReadonlyMap<string, Airport>,
): View {
  if (workload === 'group') {
    const sums = new Map<string, number>();
    for (const { origin, delay } of rows) sums.set(origin, (sums.get(origin) ?? 0) + delay);
    return sums;
  }
  if (workload === 'join') {
    const joined = new Map<number, Joined>();
    for (const row of rows) {
      const airport = airports.get(row.origin);
      if (airport) joined.set(row.id, join(row, airport));
    }
    return joined;
  }
  const sorted = rows.filter(isLong).sort(byDelayThenId);
  return workload === 'top' ? sorted.slice(0, TOP) : sorted;
}

export const start: Contender = (workload, initial, airports) => {
  const [rows, index] = [[...initial], byCode(airports)];
  let view = recompute(workload, rows, index);
  return {
    edit(row) {
      rows[row.id] = row;
      view = recompute(workload, rows, index);
    },
    read: () => view,
  };
};
