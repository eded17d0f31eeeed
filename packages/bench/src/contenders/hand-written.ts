import sortedBtree from 'sorted-btree';
import { type Row, TOP, byDelayThenId, isLong } from '../rows.js';
import { type Contender, type Joined, type View, byCode, byId, byKey, join } from './contender.js';

const BTree = sortedBtree.default;

/** The yardstick: code for this one query, with no events, checks or transactions. */
export const start: Contender = (workload, initial, airports) => {
  const rows = byKey(initial);
  let apply: (row: Row, previous?: Row) => void;
  let read: () => View;
  if (workload === 'group') {
    const sums = new Map<string, number>();
    apply = ({ origin, delay }, previous) =>
      sums.set(origin, (sums.get(origin) ?? 0) + delay - (previous?.delay ?? 0));
    read = () => sums;
  } else if (workload === 'join') {
    const [index, joined] = [byCode(airports), new Map<string, Joined>()];
    apply = (row) => {
      const airport = index.get(row.origin);
      if (airport) joined.set(row.key, join(row, airport));
    };
    read = () => byId(joined.values());
  } else {
    const tree = new BTree<Row, undefined>(undefined, byDelayThenId);
    apply = (row, previous) => {
      if (previous && isLong(previous)) tree.delete(previous);
      if (isLong(row)) tree.set(row, undefined);
    };
    read = () => tree.keysArray().slice(0, workload === 'top' ? TOP : Infinity);
  }
  for (const row of initial) apply(row);
  return {
    edit(row) {
      apply(row, rows.get(row.key));
      rows.set(row.key, row);
    },
    read,
  };
};
