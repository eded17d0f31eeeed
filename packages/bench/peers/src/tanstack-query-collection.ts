import { createCollection } from '@tanstack/db';
import { QueryClient } from '@tanstack/query-core';
import { queryCollectionOptions } from '@tanstack/query-db-collection';
import type { LoadedTable, Versioned } from '../../src/store/tables.js';

/** TanStack DB's collection over TanStack Query. A push is a direct write, as its manual advises for sockets. */
export function queryTable(): LoadedTable {
  const heard = { changes: 0 };
  let served: Versioned[] = [];
  const collection = createCollection(
    queryCollectionOptions({
      queryClient: new QueryClient(),
      queryKey: ['flights'],
      queryFn: async () => served,
      getKey: (row: Versioned) => row.key,
    }),
  );
  return {
    async load(rows) {
      served = rows;
      if (collection.status === 'idle') {
        collection.subscribeChanges((changes) => (heard.changes += changes.length), {
          includeInitialState: true,
        });
        await collection.preload();
      } else {
        await collection.utils.refetch();
      }
      served = [];
    },
    push: (row) => void collection.utils.writeUpsert(row),
    rows: () => collection.toArray,
    heard,
  };
}
