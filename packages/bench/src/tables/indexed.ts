import { SourceCache, asObservableList, createIndex } from 'deltaset';
import { BehaviorSubject, map } from 'rxjs';
import type { Row } from '../rows.js';
import { type LoadTable, WINDOW } from './table.js';

export const load: LoadTable = (rows) => {
  const source = new SourceCache<Row & { owner?: number; note?: string }, string>((row) => row.key, rows);
  const index = createIndex(source, {
    id: (row) => row.id,
    delay: (row) => row.delay,
    distance: (row) => row.distance,
    origin: (row) => row.origin,
    owner: (row) => row.owner,
    note: (row) => row.note,
  });
  return {
    jumps: true,
    open(first) {
      const query = new BehaviorSubject(first);
      const view = asObservableList(
        index.window(
          query.pipe(
            map(({ search, column, offset, owner, note }) => ({
              where:
                owner !== undefined
                  ? { owner }
                  : note
                    ? { note: { contains: note } }
                    : { origin: { contains: search } },
              orderBy: [{ [column]: column === 'delay' ? 'desc' : 'asc' }, { id: 'asc' }] as const,
              offset,
              size: WINDOW,
            })),
          ),
        ),
      );
      return { steer: (next) => query.next(next), read: () => view.items, close: () => view.dispose() };
    },
    replace: (edits) => source.addOrUpdateMany(edits),
    close: () => source.dispose(),
  };
};
