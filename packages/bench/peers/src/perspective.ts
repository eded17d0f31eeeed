import perspective from '@perspective-dev/client/node';
import type { Row } from '../../src/rows.js';
import { type LoadTable, type Query, WINDOW } from '../../src/tables/table.js';

/** Its engine runs in this process, as WebAssembly. A new search or order is a new view, which sorts all rows. */
export const load: LoadTable = async (rows) => {
  const schema = { id: 'integer', key: 'string', delay: 'integer', distance: 'integer', origin: 'string' };
  const table = await perspective.table(schema, { index: 'key' });
  await table.update([...rows]);
  const viewOf = ({ search, column }: Query): ReturnType<typeof table.view> =>
    table.view({
      filter: search ? [['origin', 'contains', search]] : [],
      sort: [
        [column, column === 'delay' ? 'desc' : 'asc'],
        ['id', 'asc'],
      ],
    });
  return {
    jumps: true,
    async open(query) {
      let view = await viewOf(query);
      return {
        async steer(next) {
          if (next.offset === query.offset) {
            await view.delete();
            view = await viewOf(next);
          }
          query = next;
        },
        read: async () =>
          (await view.to_json({ start_row: query.offset, end_row: query.offset + WINDOW })) as Row[],
        close: () => view.delete(),
      };
    },
    replace: (edits) => table.update([...edits]),
    close: () => table.delete(),
  };
};
