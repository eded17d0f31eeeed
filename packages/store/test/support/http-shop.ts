import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { ModelServer } from './model-server.js';

/** The model's server over HTTP, with server-sent events. `files` are served as they are. */
export async function httpShop(count, files = {}) {
  const model = new ModelServer();
  const withVersion = (_, value) => (value?.rev ? { ...value, version: value.rev } : value);
  for (let id = 1; id <= count; id++) model.put('orders', id, { note: '' });
  const listeners = new Set();
  model.onPush = (news) =>
    listeners.forEach((each) => each.write(`data: ${JSON.stringify(news, withVersion)}\n\n`));
  /** `mode` is what happens to a request of the API: it is answered, cut off, left hanging, or run and then cut off. */
  const shop = {
    model,
    mode: 'answers',
    saves: [],
    loads: [],
    cutEvents: () => listeners.forEach((each) => each.destroy()),
  };

  function answerTo({ method, headers }, { pathname, searchParams }, body) {
    const number = (name) => (searchParams.has(name) ? Number(searchParams.get(name)) : undefined);
    if (method === 'GET') return model.load('orders', { cursor: number('after'), since: number('since') });
    const key = pathname === '/api/orders' ? body.id : Number(pathname.split('/')[3]);
    const type = { POST: 'add', PATCH: 'update', DELETE: 'remove' }[method];
    const isBatch = pathname === '/api/changes';
    const changes = isBatch
      ? body
      : [{ table: 'orders', type, key, [type === 'add' ? 'item' : 'fields']: body }];
    const marked = changes.map((each) =>
      each.item ? { ...each, item: { ...each.item, draftId: each.key } } : each,
    );
    const answer = model.save(
      marked,
      headers['idempotency-key'],
      changes.some(({ fields }) => fields?.note === 'bad'),
    );
    return isBatch || answer instanceof Error ? answer : (answer.orders.changed[0] ?? null);
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    if (!url.pathname.startsWith('/api')) return void response.end(files[url.pathname] ?? '');
    const body = JSON.parse((await text(request)) || 'null');
    if (request.method === 'GET') shop.loads.push(url.search);
    else shop.saves.push(request.headers['idempotency-key']);
    if (shop.mode === 'hangs') return;
    if (shop.mode === 'is down') return void response.writeHead(502).end();
    if (url.pathname === '/api/events') {
      response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('\n');
      return void listeners.add(response.on('close', () => listeners.delete(response)));
    }
    const answer = answerTo(request, url, body);
    if (shop.mode === 'loses answers') response.destroy();
    else if (answer instanceof Error) response.writeHead(422).end(answer.message);
    else response.setHeader('Cache-Control', 'no-store').end(JSON.stringify(answer, withVersion));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(shop, {
    origin,
    api: `${origin}/api`,
    close: () => void (server.close(), server.closeAllConnections()),
  });
}
