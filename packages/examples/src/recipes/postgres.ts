import { createIndex } from 'deltaset';
import { followTables } from 'deltaset/postgres';
import { type ViewServer, serveIndex, serveViews } from 'deltaset/remote';
import type { ClientConfig } from 'pg';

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
    flights: serveIndex(index, { maxSize: 200 }),
    // A page cannot otherwise tell that its server is cut off from the database.
    status: () => feed.status,
  });
  return [server, feed];
}
