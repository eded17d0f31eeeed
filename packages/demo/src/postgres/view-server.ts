// One view server, in a process of its own. It keeps nothing that the database does not have.
import type { AddressInfo } from 'node:net';
import { type FollowOptions, followTables } from 'deltaset/postgres';
import { serveViews } from 'deltaset/remote';
import { WebSocketServer } from 'ws';
import { parseAirports } from '../data/airport.js';
import type { Flight } from '../data/flight.js';
import { readDataset } from '../data/read-dataset.js';
import { flightViews } from '../remote/flight-views.js';

export interface ViewServerSettings extends Pick<FollowOptions, 'connection' | 'publication'> {
  port: number;
  origin: string;
}

process.on('disconnect', () => process.exit());
process.once('message', async ({ port, origin, ...database }: ViewServerSettings) => {
  const feed = followTables({ ...database, tables: { flights: { keyOf: (flight: Flight) => flight.id } } });
  await feed.ready;
  const server = serveViews({
    ...flightViews(feed.tables.flights, parseAirports(readDataset('airports.csv'))),
    database: () => feed.status,
  });
  const sockets = new WebSocketServer({
    host: '127.0.0.1',
    port,
    maxPayload: 4_000_000,
    verifyClient: (request: { origin: string }) => request.origin === origin,
  });
  sockets.on('connection', (socket) => server.accept(socket));
  sockets.on('listening', () => process.send!((sockets.address() as AddressInfo).port));
});
