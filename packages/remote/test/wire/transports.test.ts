import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { connectViews, serveViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { BehaviorSubject } from 'rxjs';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { bundle } from '../support/bundle.js';
import { ids, shop } from '../support/shop.js';
import { values } from '../support/wire.js';

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

let workerScript;
beforeAll(async () => {
  workerScript = await bundle(
    `import { parentPort } from 'node:worker_threads';
     import { serveViews } from 'deltaset/remote';
     import { shop } from './shop.js';
     parentPort.on('message', (data) => data === 'knock' && parentPort.postMessage('who is there?'));
     setTimeout(() => serveViews(shop().views).accept(parentPort), 20);`,
    { platform: 'node' },
  );
});

function startWorker() {
  const worker = new Worker(workerScript, { eval: true });
  onTestFinished(() => worker.terminate());
  return worker;
}

async function listen(views, options?, maxPayload = 4_000_000) {
  const server = serveViews(views, options);
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0, maxPayload });
  sockets.on('connection', (socket) => server.accept(socket));
  await once(sockets, 'listening');
  onTestFinished(() => (server.dispose(), sockets.close()));
  return { server, sockets, url: `ws://127.0.0.1:${sockets.address().port}` };
}

function connect(open) {
  const remote = connectViews(open, { minDelayMs: 5 });
  onTestFinished(() => remote.dispose());
  return remote;
}

/** Each gives a function that opens an endpoint, and one that breaks the latest. */
const TRANSPORTS = {
  'a MessageChannel'() {
    const server = serveViews(shop().views);
    let channel;
    onTestFinished(() => server.dispose());
    const open = () => ((channel = new MessageChannel()), server.accept(channel.port1), channel.port2);
    return { open, cut: () => channel.port1.close(), keepsEdits: true };
  },
  'a worker thread'() {
    let worker;
    return { open: () => (worker = startWorker()), cut: () => worker.terminate(), keepsEdits: false };
  },
  async 'a WebSocket that is still opening'() {
    const { url, sockets } = await listen(shop().views);
    const cut = () => sockets.clients.forEach((socket) => socket.terminate());
    return { open: () => new WebSocket(url), cut, keepsEdits: true };
  },
  async 'a WebSocket that is open'() {
    const { url } = await listen(shop().views);
    let socket;
    const open = async () => (await once((socket = new WebSocket(url)), 'open'), socket);
    return { open, cut: () => socket.terminate(), keepsEdits: true };
  },
};

it.each(Object.keys(TRANSPORTS))('shows, steers, follows and comes back over %s', async (name) => {
  const { open, cut, keepsEdits } = await TRANSPORTS[name]();
  const remote = connect(open);
  const statuses = values(remote.status);
  const args = new BehaviorSubject({});
  const rows = record(remote.view('window', args));
  await until(() => expect(ids(rows)).toEqual([0, 1, 2]));
  args.next({ size: 2 });
  const edit = values(remote.view('reprice', { id: 7, price: -1 }));
  await until(() => expect(ids(rows)).toEqual([7, 0]));
  edit.subscription.unsubscribe();
  cut();
  await until(() => expect(statuses.all).toEqual(['connecting', 'live', 'stale', 'live']));
  expect([ids(rows), rows.error]).toEqual([keepsEdits ? [7, 0] : [0, 1], undefined]);
});

describe('a worker', () => {
  it("carries the application's own messages too, and outlives a connection", async () => {
    const worker = startWorker();
    const heard = [];
    worker.on('message', (data) => heard.push(data));
    for (let turn = 0; turn < 2; turn++) {
      const remote = connect(() => worker);
      const count = values(remote.view('count'));
      await until(() => expect(count.all).toEqual([10]));
      worker.postMessage('knock');
      remote.dispose();
    }
    await until(() => expect(heard.filter((data) => data === 'who is there?')).toHaveLength(2));
  });
});

it('says so when `open` gives a port that is closed', async () => {
  const { port1, port2 } = new MessageChannel();
  const connection = serveViews(shop().views).accept(port1);
  const count = values(connect(() => port2).view('count'));
  connection.dispose();
  await until(() => expect(count.error?.message).toMatch(/give a new one/));
});

describe('a WebSocket', () => {
  it.each([0, 1])('can be given up while it opens, after %i microtasks', async (wait) => {
    const { url } = await listen({});
    const socket = new WebSocket(url);
    const remote = connect(() => socket);
    if (wait) await Promise.resolve();
    remote.dispose();
    await until(() => expect(socket.readyState).toBe(WebSocket.CLOSED));
  });

  it.each(['server', 'client'])("ends once, with the reason, past the %s's maxPayload", async (side) => {
    const { url } = await listen({ echo: (args) => args }, {}, side === 'server' ? 1000 : 1e6);
    const open = vi.fn(() => new WebSocket(url, { maxPayload: 1000 }));
    const echo = values(connect(open).view('echo', 'x'.repeat(5000)));
    await until(() => expect(echo.error?.message).toMatch(/maxPayload/));
    expect(open).toHaveBeenCalledOnce();
  });

  it('that closes releases its pipelines', async () => {
    const { views, state } = shop();
    const { url, server } = await listen(views);
    const socket = new WebSocket(url);
    let attempts = 0;
    record(connect(() => (attempts++ ? new Promise(() => {}) : socket)).view('window', {}));
    await until(() => expect(state.running).toBe(1));
    socket.terminate();
    await until(() => expect([state.running, server.connections]).toEqual([0, 0]));
  });

  it('that does not read is sent little, and catches up when it does', async () => {
    const { goods, views } = shop();
    const { url } = await listen(views, { heartbeatMs: 60_000 });
    const socket = new WebSocket(url);
    const rows = record(connect(() => socket).view('all'));
    await until(() => expect(rows.items).toHaveLength(10));
    socket.pause();
    for (let i = 0; i < 20_000; i++) goods.addOrUpdate({ id: i % 10, name: 'x'.repeat(1000), price: i });
    socket.resume();
    await until(() => expect(rows.items).toEqual([...goods.items]));
    expect(rows.changeSets.length).toBeLessThan(70);
  });

  it('is closed with a reason for rubbish, and the others go on', async () => {
    const { goods, views } = shop();
    const { url } = await listen(views);
    const count = values(connect(() => new WebSocket(url)).view('count'));
    const socket = new WebSocket(url);
    await once(socket, 'open');
    socket.send(new Uint8Array([1, 2, 3]));
    const [, reason] = await once(socket, 'close');
    expect(String(reason)).toBe('a malformed message: expected text');
    goods.remove(0);
    await until(() => expect(count.all.at(-1)).toBe(9));
  });
});
