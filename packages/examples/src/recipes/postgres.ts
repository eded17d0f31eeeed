import { createIndex } from 'deltaset';
import { followTables } from 'deltaset/postgres';
import { type ViewServer, serveViews } from 'deltaset/remote';
import type { ClientConfig } from 'pg';
import { type Observable, map } from 'rxjs';
import { z } from 'zod';

type Flight = { id: number; delay: number };

export async function serveFlights(
  connection: ClientConfig,
  publication: string,
): Promise<[ViewServer, AsyncDisposable]> {
  const feed = followTables({
    connection,
    publication,
    tables: { flights: { keyOf: (row: Flight) => row.id } },
  });
  await feed.ready;
  const index = createIndex(feed.tables.flights, { delay: (flight) => flight.delay });
  const server = serveViews({
    flights: {
      args: z.object({ offset: z.int().min(0), size: z.int().min(0).max(200) }),
      open: (args: Observable<{ offset: number; size: number }>) =>
        index.window(args.pipe(map((range) => ({ ...range, orderBy: [{ delay: 'desc' }] })))),
    },
    // A page cannot otherwise tell that its server is cut off from the database.
    status: () => feed.status,
  });
  return [server, feed];
}
