// Zero's in-memory source and query pipeline run without a server, but are not among its exports. They are
// reached by path, which is why its version is pinned.
import { buildPipeline } from '../node_modules/@rocicorp/zero/out/zql/src/builder/builder.js';
import { ArrayView } from '../node_modules/@rocicorp/zero/out/zql/src/ivm/array-view.js';
import { MemorySource } from '../node_modules/@rocicorp/zero/out/zql/src/ivm/memory-source.js';
import { MemoryStorage } from '../node_modules/@rocicorp/zero/out/zql/src/ivm/memory-storage.js';
import { makeSourceChangeEdit } from '../node_modules/@rocicorp/zero/out/zql/src/ivm/source.js';
import { consume } from '../node_modules/@rocicorp/zero/out/zql/src/ivm/stream.js';
import type { Row } from '../../src/rows.js';
import { type LoadTable, type Query, WINDOW } from '../../src/tables/table.js';

const [text, number] = [{ type: 'string' }, { type: 'number' }] as const;
const COLUMNS = { id: number, key: text, delay: number, distance: number, origin: text };
const unchanged = <V>(value: V): V => value;

/** A new search or order is a new query. The source keeps an index for each order that it has been asked for. */
export const load: LoadTable = (rows) => {
  const source = new MemorySource(
    'flights',
    'note' in rows[0] ? { ...COLUMNS, owner: number, note: text } : COLUMNS,
    ['key'],
  );
  source.pushAdds([...rows]);
  const views = new Set<{ flush(): void }>();
  const materialize = ({ search, column, owner, note }: Query): ArrayView<Row[]> => {
    const pipeline = buildPipeline(
      {
        table: 'flights',
        where:
          owner !== undefined
            ? {
                type: 'simple',
                op: '=',
                left: { type: 'column', name: 'owner' },
                right: { type: 'literal', value: owner },
              }
            : note || search
              ? {
                  type: 'simple',
                  op: 'ILIKE',
                  left: { type: 'column', name: note ? 'note' : 'origin' },
                  right: { type: 'literal', value: `%${note ?? search}%` },
                }
              : undefined,
        orderBy: [
          [column, column === 'delay' ? 'desc' : 'asc'],
          ['id', 'asc'],
          ['key', 'asc'],
        ],
        limit: WINDOW,
      },
      {
        getSource: () => source,
        createStorage: () => new MemoryStorage(),
        decorateInput: unchanged,
        decorateFilterInput: unchanged,
        decorateSourceInput: unchanged,
        addEdge() {},
      },
      'flights',
    );
    const view = new ArrayView<Row[]>(pipeline, { singular: false, relationships: {} }, true, () => {});
    view.onDestroy = () => (views.delete(view), pipeline.destroy());
    views.add(view);
    return view;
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
    replace(edits) {
      for (const row of edits) consume(source.push(makeSourceChangeEdit(row, source.data.get(row)!)));
      for (const view of views) view.flush();
    },
    close() {},
  };
};
