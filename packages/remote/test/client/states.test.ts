// Each way out of each state of a client's link, and of a server's connection.
import { connectViews, serveViews } from 'deltaset/remote';
import { NEVER, finalize, throwError } from 'rxjs';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import * as released from '../released/1f01923.mjs';
import { shop } from '../support/shop.js';
import { makeWire, simulate, values } from '../support/wire.js';

afterEach(() => (vi.unstubAllGlobals(), vi.restoreAllMocks()));
const thrower = () => {
  throw new Error('thrown');
};

describe.each(['opening', 'greeting', 'connected', 'waiting'])('a client that is %s', (state) => {
  async function inState() {
    const net = simulate(shop().views);
    const [wires, reasons] = [[], []];
    const open = () => {
      const wire = wires[wires.push(net.plug()) - 1];
      if (wires.length > 1) return wire.client;
      wire.server.isStalled = state === 'greeting';
      return state === 'opening' ? new Promise(() => {}) : state === 'waiting' ? thrower() : wire.client;
    };
    const remote = connectViews(open, { minDelayMs: 5000, onDisconnect: (reason) => reasons.push(reason) });
    onTestFinished(() => remote.dispose());
    const [statuses, count] = [values(remote.status), values(remote.view('count'))];
    await net.settle();
    return { net, remote, wires, reasons, statuses, count };
  }

  it('ends for good when it is disposed', async () => {
    const { net, remote, wires, statuses, count } = await inState();
    remote.dispose();
    remote.reconnect();
    await net.pass(60_000, 1000);
    expect([wires.length, statuses.all.at(-1), count.completed, vi.getTimerCount()]).toEqual([
      1,
      'closed',
      true,
      0,
    ]);
  });

  it('tries at once when it is told to', async () => {
    const { net, remote, wires, statuses, count } = await inState();
    remote.reconnect();
    await net.settle();
    expect([wires.length, statuses.all.at(-1), count.all]).toEqual([2, 'live', [10]]);
  });

  it('tries again when nothing more is heard', async () => {
    const { net, wires, statuses, reasons } = await inState();
    wires[0].server.isStalled = true;
    await net.pass(26_000, 1000);
    expect([wires.length, statuses.all.at(-1)]).toEqual([2, 'live']);
    expect(reasons).toEqual([state === 'waiting' ? 'thrown' : 'the server has not answered']);
  });
});

describe('a sign-out', () => {
  it.each([true, false])('is final and tells why; after the welcome: %s', async (isWelcome) => {
    const net = simulate(shop().views);
    const client = net.connect();
    const count = values(client.remote.view('count'));
    if (isWelcome) await net.settle();
    const reason = 'The password has changed. Ünï '.repeat(10);
    client.wire.connection.signOut(reason);
    client.wire.connection.dispose();
    await net.pass(30_000, 1000);
    expect([client.statuses.at(-1), client.attempts, client.reasons, net.closes]).toEqual([
      'closed',
      1,
      [reason],
      [reason],
    ]);
    expect(count.error.message).toContain(reason);
  });
});

describe('a page that wakes', () => {
  async function page(sides?) {
    const document = new EventTarget();
    vi.stubGlobal('document', document);
    const net = simulate(shop().views, {}, sides);
    const client = net.connect(undefined, { minDelayMs: 9000 });
    await net.settle();
    return { net, client, wake: () => document.dispatchEvent(new Event('visibilitychange')) };
  }

  it.each([{}, { serve: released.serveViews }])('keeps a connection that lives', async (sides) => {
    const { net, client, wake } = await page(sides);
    wake();
    await net.pass(30_000, 500);
    expect([client.attempts, net.closes]).toEqual([1, []]);
  });

  it('replaces a dead one in three seconds, and ends a wait at once', async () => {
    const { net, client, wake } = await page();
    client.wire.server.isStalled = true;
    wake();
    await net.pass(3000);
    expect([client.attempts, client.statuses.at(-1)]).toEqual([2, 'live']);
    client.wire.cut();
    wake();
    await net.settle();
    expect([client.attempts, client.statuses.at(-1)]).toEqual([3, 'live']);
  });

  it('blames no one for beats that were late', async () => {
    const { net, client } = await page();
    client.wire.server.isStalled = true;
    await net.pass(15_000, 1000);
    vi.setSystemTime(Date.now() + 60_000);
    await net.pass(5000, 1000);
    client.wire.server.isStalled = false;
    await net.pass(30_000, 1000);
    expect([client.attempts, net.closes]).toEqual([1, []]);
  });
});

describe.each(['Worker', 'port'])('a silent %s', (kind) => {
  /** The two ends of a wire, as those of a Worker or of a MessageChannel. */
  function paired(serve) {
    const net = simulate({});
    const { client, server } = makeWire();
    const terminate = vi.fn();
    const asPort = (end) => ({
      postMessage: (text) => end.send(text),
      addEventListener: (...listener) => end.addEventListener(...listener),
      removeEventListener: (...listener) => end.removeEventListener(...listener),
      ...(kind === 'Worker' ? { terminate } : { close: terminate }),
    });
    const { goods, views } = shop();
    const open = vi.fn(() => asPort(client));
    const remote = connectViews(open);
    const host = serve(views);
    host.accept(asPort(server));
    onTestFinished(() => (remote.dispose(), host.dispose()));
    const pass = async (seconds) => {
      for (let i = 0; i < seconds * 10; i++)
        await net.pass(100).then(() => client.deliver() + server.deliver());
    };
    const [count, statuses] = [values(remote.view('count')), values(remote.status)];
    return { client, server, goods, open, terminate, pass, count, statuses };
  }

  it.each(kind === 'Worker' ? [serveViews, released.serveViews] : [serveViews])(
    'is waited for, on both sides',
    async (serve) => {
      const { client, server, goods, open, terminate, pass, count, statuses } = paired(serve);
      for (const status of ['connecting', 'stale']) {
        client.isStalled = server.isStalled = true;
        await pass(60);
        expect(statuses.all.at(-1)).toBe(status);
        goods.remove(goods.items.length - 1);
        client.isStalled = server.isStalled = false;
        await pass(2);
        expect([statuses.all.at(-1), count.all.at(-1)]).toEqual(['live', goods.items.length]);
      }
      expect([open.mock.calls.length, terminate.mock.calls.length]).toEqual([1, 0]);
    },
  );
});

describe('nothing is left uncaught', () => {
  it.each([thrower, async () => thrower()])('of hooks and teardowns that throw or reject', async (hook) => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const views = {
      ...shop().views,
      bad: () => throwError(() => Object.create(null)),
      held: () => NEVER.pipe(finalize(thrower)),
    };
    const net = simulate(
      { ...views, late: async () => thrower() },
      { onError: hook, exposeError: hook, onClose: hook },
    );
    const client = net.connect(undefined, { onDisconnect: hook });
    const [bad, late, , count] = ['bad', 'late', 'held', 'count'].map((name) =>
      values(client.remote.view(name)),
    );
    await net.settle();
    client.wire.cut();
    await net.pass(200);
    expect(bad.error.message + late.error.message).toMatch(/(failed on the server.*){2}/);
    expect([count.error, client.statuses.at(-1)]).toEqual([undefined, 'live']);
    for (const name of ['onError', 'exposeError', 'onClose', 'onDisconnect'])
      expect(logged.mock.calls.join()).toContain(name);
    net.stop();
    await Promise.resolve();
  });

  it.each(['client', 'server'])("of a %s's socket whose send throws", async (side) => {
    const net = simulate(shop().views);
    const client = net.connect();
    await net.settle();
    client.wire[side].send = thrower;
    const count = values(client.remote.view('count'));
    await net.pass(500);
    expect([count.all, client.attempts]).toEqual([[10], 2]);
  });

  it('of a connection that comes after the server has stopped', async () => {
    const net = simulate({});
    net.server.dispose();
    const client = net.connect();
    await net.settle();
    expect([client.reasons, net.server.connections]).toEqual([['the server has stopped'], 0]);
  });
});
