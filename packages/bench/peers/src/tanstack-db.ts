import {
  BTreeIndex,
  type Collection,
  createCollection,
  createLiveQueryCollection,
  eq,
  gt,
  sum,
} from '@tanstack/db';
import { type Row, TOP } from '../../src/rows.js';
import { type Contender, type Running, type View, byId } from '../../src/contenders/contender.js';

const ORDERED = ['distance', 'delay', 'id'] as const;
const INDEXES = { top: ORDERED, sort: ORDERED, group: [], join: ['origin'] } as const;

/** A collection fed through the sync interface, which is its path for data from a server, with indexes on. */
function synced<T extends object>(
  items: readonly T[],
  getKey: (item: T) => string | number,
  indexed: readonly (keyof T)[],
): [Collection<T>, (item: T) => void] {
  let update: (item: T) => void = () => {};
  const collection = createCollection<T>({
    getKey,
    startSync: true,
    autoIndex: 'eager',
    defaultIndexType: BTreeIndex,
    sync: {
      rowUpdateMode: 'full',
      sync({ begin, write, commit, markReady }) {
        begin();
        for (const value of items) write({ type: 'insert', value });
        void commit();
        markReady();
        update = (value) => {
          begin();
          write({ type: 'update', value });
          void commit();
        };
      },
    },
  });
  for (const field of indexed) collection.createIndex((row) => (row as T)[field]);
  return [collection, (item) => update(item)];
}

export const start: Contender = async (workload, rows, airports) => {
  const [f, edit] = synced(rows, (row) => row.key, INDEXES[workload]);
  const ready = async (
    view: { preload(): Promise<void>; subscribeChanges(listener: () => void): unknown },
    read: () => View,
  ): Promise<Running> => {
    // A live query that no one subscribes to is cleaned up.
    view.subscribeChanges(() => {});
    await view.preload();
    return { edit, read };
  };
  if (workload === 'group') {
    const view = createLiveQueryCollection((q) =>
      q
        .from({ f })
        .groupBy(({ f }) => f.origin)
        .select(({ f }) => ({ origin: f.origin, delay: sum(f.delay) })),
    );
    return ready(view, () => new Map(view.toArray.map(({ origin, delay }) => [origin, delay])));
  }
  if (workload === 'join') {
    const [a] = synced(airports, (airport) => airport.iata, ['iata']);
    const view = createLiveQueryCollection((q) =>
      q
        .from({ f })
        .innerJoin({ a }, ({ f, a }) => eq(f.origin, a.iata))
        .select(({ f, a }) => ({ id: f.id, delay: f.delay, city: a.city })),
    );
    return ready(view, () => byId(view.toArray.map(({ id, delay, city }) => ({ id, delay, city }))));
  }
  const view = createLiveQueryCollection((q) => {
    const sorted = q
      .from({ f })
      .where(({ f }) => gt(f.distance, 300))
      .orderBy(({ f }) => f.delay, 'desc')
      .orderBy(({ f }) => f.id);
    return workload === 'top' ? sorted.limit(TOP) : sorted;
  });
  return ready(view, () =>
    view.toArray.map(({ id, key, delay, distance, origin }): Row => ({ id, key, delay, distance, origin })),
  );
};
