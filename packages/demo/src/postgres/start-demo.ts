import type { IncomingMessage, ServerResponse } from 'node:http';
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import type { FlightRecord } from '../data/flight.js';
import { readDataset } from '../data/read-dataset.js';
import { loadFlights, startWriter } from './flights-table.js';
import { type ScratchSchema, makeSchema } from './scratch-schema.js';
import { findServer, freePort } from './throwaway-server.js';
import { startTracker } from './tracker-server.js';
import { ViewServerProcess } from './view-server-process.js';

export interface Demo {
  readonly url: string;
  readonly schema: ScratchSchema;
  /** Makes the tracker's tables, and starts its server. */
  startTracker(): Promise<ScratchSchema>;
  stopWriter(): void;
}

/** Starts the database, the writer, two view servers and the page. What ends each is added to `undo`, the last first. */
export async function startDemo(undo: (() => unknown)[]): Promise<Demo> {
  const records = JSON.parse(readDataset('flights-20k.json')) as FlightRecord[];
  const database = await findServer();
  undo.unshift(database.stop);
  const schema = await makeSchema(database.url);
  undo.unshift(schema.drop);
  await loadFlights(schema, records);

  const servers: ViewServerProcess[] = [];
  /** Lists the servers. A POST to /servers/0 from the page stops the first, or starts it. */
  const answer = async (
    { method, url, headers }: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> => {
    const server = method === 'POST' && headers.origin === origin && servers[Number(url!.slice(1))];
    if (server) await (server.isRunning ? server.stop() : server.start()).catch(console.error);
    response.end(JSON.stringify(servers.map(({ port, isRunning }) => ({ port, isRunning }))));
  };
  const port = await freePort();
  const vite = await createServer({
    root: fileURLToPath(new URL('../..', import.meta.url)),
    mode: 'postgres',
    logLevel: 'error',
    plugins: [
      { name: 'servers', configureServer: ({ middlewares }) => void middlewares.use('/servers', answer) },
      {
        name: 'tracker',
        transformIndexHtml: (html) => html.replace('data-server=""', `data-server="ws://127.0.0.1:${port}"`),
      },
    ],
  });
  undo.unshift(() => vite.close());
  const { origin } = new URL((await vite.listen()).resolvedUrls!.local[0]);

  const settings = { connection: schema.connection, publication: schema.name, origin };
  servers.push(new ViewServerProcess(settings), new ViewServerProcess(settings));
  undo.unshift(() => Promise.all(servers.map((server) => server.stop())));
  await Promise.all(servers.map((server) => server.start()));
  const stopWriter = startWriter(schema, records);
  undo.unshift(stopWriter);
  return {
    url: `${origin}/postgres.html`,
    schema,
    stopWriter,
    startTracker: () => startTracker({ database: database.url, origin, port }, undo),
  };
}
