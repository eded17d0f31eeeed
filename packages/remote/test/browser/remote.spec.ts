import { once } from 'node:events';
import { SourceCache, ascending, scrollWindow, virtualize } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { inBlankPages } from '../../../dom/test/browser/harness.js';
import { bundle } from '../support/bundle.js';

const tab = inBlankPages({}, `import * as r from 'deltaset/remote'; window.r = r;`);
const soon = (read) => expect.poll(read, { timeout: 30_000 });

it('shows and steers views of a Worker, and of a MessagePort in it', async () => {
  const script = await bundle(`
    import { serveViews } from 'deltaset/remote';
    import { shop } from './shop.js';
    const server = serveViews(shop().views);
    server.accept(self);
    addEventListener('message', ({ ports }) => ports[0] && server.accept(ports[0]));`);
  const seen = await tab.page.evaluate(async (script) => {
    const worker = new Worker(URL.createObjectURL(new Blob([script])));
    const { port1, port2 } = new MessageChannel();
    worker.postMessage('a port', [port1]);
    const [direct, ported] = [worker, port2].map((endpoint) => r.connectViews(() => endpoint));
    const firstIs = (id) =>
      rx.firstValueFrom(
        direct.view('window', {}).pipe(
          d.toCollection(),
          rx.filter((goods) => goods[0].id === id),
        ),
      );
    const before = await firstIs(0);
    ported.view('reprice', { id: 7, price: -1 }).subscribe();
    return [before, await firstIs(7)].map((goods) => goods.map(({ id }) => id));
  }, script);
  expect(seen).toEqual([
    [0, 1, 2],
    [7, 0, 1],
  ]);
});

it.each(['classic', 'module'])('reports at once a %s Worker whose script does not parse', async (type) => {
  const reason = await tab.page.evaluate((type) => {
    const worker = new Worker(URL.createObjectURL(new Blob(['let ('], { type: 'text/javascript' })), {
      type,
    });
    worker.onerror = (event) => event.preventDefault();
    return new Promise((onDisconnect) => r.connectViews(() => worker, { onDisconnect }));
  }, type);
  expect(reason).toMatch(/^the worker has failed: /);
});

it('keeps a Worker, and its large state, while the page or the worker is held up', async () => {
  const script = await bundle(`
    import { serveViews } from 'deltaset/remote';
    import { shop } from './shop.js';
    serveViews(shop(20_000).views, { heartbeatMs: 20 }).accept(self);
    addEventListener('message', ({ data }) => { for (const end = Date.now() + 500; data === 'work' && Date.now() < end; ); });`);
  const seen = await tab.page.evaluate(async (script) => {
    const workers = [];
    const remote = r.connectViews(
      () => workers[workers.push(new Worker(URL.createObjectURL(new Blob([script])))) - 1],
    );
    const statusIs = (wanted) =>
      rx.firstValueFrom(remote.status.pipe(rx.filter((status) => status === wanted)));
    await rx.firstValueFrom(remote.view('reprice', { id: 7, price: -1 }));
    for (const end = Date.now() + 500; Date.now() < end;);
    workers[0].postMessage('work');
    await statusIs('stale');
    await statusIs('live');
    const all = await rx.firstValueFrom(remote.view('all').pipe(d.toCollection()));
    return [workers.length, all.length, all[7].price];
  }, script);
  expect(seen).toEqual([1, 20_000, -1]);
});

describe.each([
  ['virtualize', virtualize],
  ['scrollWindow', scrollWindow],
])("the scroller, over the browser's WebSocket to a server with %s", (_, cut) => {
  let numbers, sockets, requests;
  beforeEach(async () => {
    numbers = new SourceCache(
      (n) => n,
      Array.from({ length: 100_000 }, (_, n) => n),
    );
    requests = 0;
    const rows = (args) => (
      args.subscribe(() => requests++),
      numbers.connect().pipe(cut(args, ascending(Number)))
    );
    const server = serveViews({ rows });
    sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    sockets.on('connection', (socket) => server.accept(socket));
    await once(sockets, 'listening');
    onTestFinished(() => (server.dispose(), sockets.close()));
    await tab.page.evaluate((port) => {
      window.remote = r.connectViews(() => new WebSocket(`ws://127.0.0.1:${port}`), { minDelayMs: 20 });
      remote.status.subscribe((status) => (window.statuses ??= []).push(status));
      window.viewport = mount('div', { style: 'height: 200px' });
      window.list = dom.renderVirtualList(viewport, (requests) => remote.view('rows', requests), {
        rowHeight: 20,
        create: (n) => make('div', { textContent: n }),
      });
    }, sockets.address().port);
    await soon(topRow).toBe('0');
  });
  const topRow = () =>
    tab.page.evaluate(() => {
      const { left, top } = viewport.getBoundingClientRect();
      return document.elementFromPoint(left + 5, top + 10).closest('[role=row]')?.textContent;
    });
  const scrollTop = () => tab.page.evaluate(() => viewport.scrollTop);

  it('jumps, keeps its place as rows come above, and then asks no more', async () => {
    await tab.page.evaluate(() => (viewport.scrollTop = 20 * 5000));
    await soon(topRow).toBe('5000');
    numbers.addOrUpdateMany([-1, -2, -3]);
    await soon(scrollTop).toBe(20 * 5003);
    await tab.page.evaluate(() => frame().then(frame).then(frame));
    const asked = requests;
    await tab.page.evaluate(() => frame().then(frame).then(frame));
    expect([await topRow(), requests]).toEqual(['5000', asked]);
    expect(await tab.page.locator('[role=row]').count()).toBeLessThan(25);
  });

  it('keeps its rows and its place through a cut', async () => {
    await tab.page.evaluate(() => list.scrollToIndex(700, 'start'));
    await soon(topRow).toBe('700');
    await tab.page.evaluate(() =>
      viewport.querySelectorAll('[role=row]').forEach((row) => (row.title = 'old')),
    );
    sockets.clients.forEach((socket) => socket.terminate());
    numbers.remove(703);
    await soon(() => tab.page.evaluate(() => statuses)).toEqual(['connecting', 'live', 'stale', 'live']);
    expect([await topRow(), await scrollTop()]).toEqual(['700', 14_000]);
    expect(await tab.page.getByText('703').count()).toBe(0);
    expect(await tab.page.getByText('704').getAttribute('title')).toBe('old');
  });

  it('checks its connection when the browser comes online', async () => {
    const messages = [];
    [...sockets.clients][0].on('message', (data) => messages.push(String(data)));
    await tab.page.evaluate(() => dispatchEvent(new Event('online')));
    await soon(() => messages).toContain('{"deltaset":"ping"}');
    expect(await tab.page.evaluate(() => statuses)).toEqual(['connecting', 'live']);
  });

  it('goes to the last row by the keyboard', async () => {
    await tab.page.press('[role=grid]', 'End');
    await soon(() => tab.page.textContent('[data-active]')).toBe('99999');
  });
});

it('refuses what needs all rows of a window that is cut elsewhere', async () => {
  const sort = () =>
    dom.renderVirtualList(mount('div'), () => rx.NEVER, { rowHeight: 20, comparer: () => 0, create: make });
  await expect(tab.page.evaluate(sort)).rejects.toThrow(/comparer and stickyHeaders need all rows/);
});
