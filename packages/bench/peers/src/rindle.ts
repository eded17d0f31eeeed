import { createSchema, createWasmStore, ilike, number, string, table } from '@rindle/wasm';
import type { Row } from '../../src/rows.js';
import { type LoadTable, type Query, WINDOW } from '../../src/tables/table.js';

const COLUMNS = { id: number(), key: string(), delay: number(), distance: number(), origin: string() };
const NOTED = { ...COLUMNS, owner: number(), note: string() };
type Noted = Row & { owner: number; note: string };

/** A new search or order is a new query, which opens before the old one closes, so that what they share is kept. */
export const load: LoadTable = async (rows) => {
  const columns = ('note' in rows[0] ? NOTED : COLUMNS) as typeof NOTED;
  const store = await createWasmStore(
    createSchema({ tables: [table('flights').columns(columns).primaryKey('key')] }),
  );
  // An edit has to name the old row.
  const held = [...rows] as Noted[];
  await store.write((tx) => held.forEach((row) => tx.add('flights', row)));
  const materialize = ({ search, column, owner, note }: Query): { data: readonly Row[]; destroy(): void } => {
    const all = store.query.flights;
    const found =
      owner !== undefined
        ? all.where.owner(owner)
        : note
          ? all.where.note(ilike(`%${note}%`))
          : search
            ? all.where.origin(ilike(`%${search}%`))
            : all;
    return found
      .orderBy(column, column === 'delay' ? 'desc' : 'asc')
      .orderBy('id', 'asc')
      .limit(WINDOW)
      .materialize();
  };
  return {
    jumps: false,
    open(query) {
      let view = materialize(query);
      return {
        steer(next) {
          const previous = view;
          view = materialize(next);
          previous.destroy();
        },
        read: () => view.data,
        close: () => view.destroy(),
      };
    },
    replace: (edits) =>
      store.write((tx) =>
        edits.forEach((row) => tx.edit('flights', held[row.id], (held[row.id] = row as Noted))),
      ),
    close() {},
  };
};
