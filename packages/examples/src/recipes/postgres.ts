import { descending, virtualize } from 'deltaset';
import { followTables } from 'deltaset/postgres';
import { type ViewServer, serveViews } from 'deltaset/remote';
import type { ClientConfig } from 'pg';
import type { Observable } from 'rxjs';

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
  const server = serveViews({
    flights: (args: Observable<{ offset: number; size: number }>) =>
      feed.tables.flights.connect().pipe(
        virtualize(
          args,
          descending((flight) => flight.delay),
        ),
      ),
    // A page cannot otherwise tell that its server is cut off from the database.
    status: () => feed.status,
  });
  return [server, feed];
}
