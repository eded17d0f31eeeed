import crossfilter from 'crossfilter2';
import type { Row } from '../../src/rows.js';
import { type LoadTable, type Query, WINDOW } from '../../src/tables/table.js';

/** A dimension has one value, so the id that breaks ties is packed into it. */
const RANKS: Record<Query['column'], (row: Row) => number | string> = {
  delay: (row) => -row.delay * 2 ** 24 + row.id,
  distance: (row) => row.distance * 2 ** 24 + row.id,
  origin: (row) => `${row.origin} ${String(row.id).padStart(8, '0')}`,
};

/** Its filters apply to all of an instance, so each view has an instance of its own. It has no keys and no replace. */
export const load: LoadTable = (rows) => {
  const instances = new Set<crossfilter.Crossfilter<Row>>();
  return {
    jumps: true,
    open(query) {
      const instance = crossfilter([...instances][0]?.all().slice() ?? [...rows]);
      const origins = instance.dimension((row) => row.origin);
      let order = instance.dimension(RANKS[query.column]);
      instances.add(instance);
      return {
        steer(next) {
          if (next.search !== query.search)
            origins.filterFunction((origin) => origin.toLowerCase().includes(next.search));
          if (next.column !== query.column) {
            order.dispose();
            order = instance.dimension(RANKS[next.column]);
          }
          query = next;
        },
        read: () => order.bottom(WINDOW, query.offset),
        close: () => void instances.delete(instance),
      };
    },
    replace(edits) {
      const keys = new Set(edits.map((row) => row.key));
      for (const instance of instances) {
        instance.remove((row) => keys.has(row.key));
        instance.add([...edits]);
      }
    },
    close() {},
  };
};
