import { TOP, byDelayThenId, isLong, scan } from '../rows.js';
import type { Contender } from './contender.js';

/** For a window, a recompute need not sort. */
export const start: Contender = (_, initial) => {
  const rows = [...initial];
  let view = scan(rows, isLong, byDelayThenId, TOP);
  return {
    edit(row) {
      rows[row.id] = row;
      view = scan(rows, isLong, byDelayThenId, TOP);
    },
    read: () => view,
  };
};
