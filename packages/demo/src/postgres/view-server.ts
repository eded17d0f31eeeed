// One view server, in a process of its own. It keeps nothing that the database does not have.
import type { AddressInfo } from 'node:net';
import { followTables } from 'deltaset/postgres';
import { serveViews } from 'deltaset/remote';
import { type ClientConfig, DatabaseError, Pool } from 'pg';
import { WebSocketServer } from 'ws';
import { parseAirports } from '../data/airport.js';
import type { Flight } from '../data/flight.js';
import { readDataset } from '../data/read-dataset.js';
import { flightViews } from '../remote/flight-views.js';
import { flightActions } from './flight-actions.js';

export interface ViewServerSettings {
  connection: ClientConfig;
  publication: string;
  port: number;
  origin: string;
}

const isOutOfRange = (error: unknown): boolean => error instanceof DatabaseError && error.code === '23514';

process.on('disconnect', () => process.exit());
process.once('message', async ({ port, origin, ...database }: ViewServerSettings) => {
  const feed = followTables({ ...database, tables: { flights: { keyOf: (flight: Flight) => flight.id } } });
  await feed.ready;
  const pool = new Pool(database.connection).on('error', () => {});
  const views = flightViews(feed.tables.flights, parseAirports(readDataset('airports.csv')));
  const server = serveViews(
    { ...views, database: () => feed.status },
    {
      actions: flightActions(pool, feed),
      exposeError: (error) => (isOutOfRange(error) ? 'a delay is at most a day, 1,440 minutes' : undefined),
      onError: (error) => isOutOfRange(error) || console.error(error),
    },
  );
  const sockets = new WebSocketServer({
    host: '127.0.0.1',
    port,
    maxPayload: 4_000_000,
    verifyClient: (request: { origin: string }) => request.origin === origin,
  });
  sockets.on('connection', (socket) => server.accept(socket));
  sockets.on('listening', () => process.send!((sockets.address() as AddressInfo).port));
});
