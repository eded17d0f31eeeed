// The index's own random scenarios, with every view opened through a connection.
import { once } from 'node:events';
import { setWarningHandler } from 'deltaset';
import { connectViews, serveIndex, serveViews } from 'deltaset/remote';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, it, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { GROUP_VIEWS, ROW_VIEWS, indexScenario } from '../../../../core/test/support/index-scenario.js';
import { randomFrom, seeded } from '../../../../core/test/support/seeded.js';

let sockets;
beforeAll(async () => {
  setWarningHandler(null);
  sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(sockets, 'listening');
});
afterAll(() => (setWarningHandler(), sockets.close()));

const TRANSPORTS = {
  'a port'(server) {
    const { port1, port2 } = new MessageChannel();
    server.accept(port1);
    return { open: () => port2, cut() {} };
  },
  'a socket with cuts'(server) {
    sockets.removeAllListeners('connection').on('connection', (socket) => server.accept(socket));
    return {
      open: () => new WebSocket(`ws://127.0.0.1:${sockets.address().port}`),
      cut: () => sockets.clients.forEach((socket) => socket.terminate()),
    };
  },
};

describe.each(Object.keys(TRANSPORTS))('through %s', (transport) => {
  it.each([
    ['rows', ROW_VIEWS],
    ['totals and groups', GROUP_VIEWS],
  ])('the views of %s answer as a plain reading of each query does', async (_, kinds) => {
    const property = fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
      const random = randomFrom(seed);
      let server, link, remote;
      const serve = (index) => {
        server = serveViews({ rows: serveIndex(index, { maxSize: Infinity }) });
        link = TRANSPORTS[transport](server);
        return (remote = connectViews(link.open, { minDelayMs: 1, maxDelayMs: 5 })).index('rows');
      };
      try {
        for (const check of indexScenario(seed, 'a cache', 40, kinds, serve)) {
          if (random(6) === 0) link.cut();
          await vi.waitFor(check, { interval: 2, timeout: 20_000 });
        }
      } finally {
        remote.dispose();
        server.dispose();
      }
    });
    await fc.assert(property, { ...seeded(15), endOnFailure: true });
  });
});
