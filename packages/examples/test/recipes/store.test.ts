import { QueryClient } from '@tanstack/query-core';
import { setWarningHandler } from 'deltaset';
import { createStore } from 'deltaset/store';
import { EventSource } from 'eventsource';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { httpShop } from '../../../store/test/support/http-shop.js';
import { fetchJson, isTemporary, openShop } from '../../src/recipes/store-over-fetch.js';
import { followPushes } from '../../src/recipes/store-pushes.js';
import { saveRowByRow } from '../../src/recipes/store-row-requests.js';
import { loadThrough } from '../../src/recipes/store-tanstack-query.js';

const soon = (read) => expect.poll(read, { timeout: 20_000, interval: 10 });
const keyOf = (order) => order.id;
let server;
beforeEach(async () => {
  server = await httpShop(8);
  vi.stubGlobal('EventSource', EventSource);
  setWarningHandler(null);
});
afterEach(() => void (server.close(), vi.unstubAllGlobals(), setWarningHandler()));

it('two clients load pages, save, and follow pushes through lost answers and a cut', async () => {
  const [mine, theirs] = [0, 1].map(() => {
    const shop = openShop(server.api);
    const stop = followPushes(shop, `${server.api}/events`, 20);
    onTestFinished(() => (stop(), shop.dispose()));
    return shop.tables.orders;
  });
  await soon(() => [mine.count, theirs.count, server.loads.length > 7]).toEqual([8, 8, true]);
  const counts = new Set();
  server.mode = 'loses answers';
  const added = mine.add({ id: -1, version: 0, note: 'new' });
  const edited = mine.patch(-1, { note: 'edited' });
  mine.countChanged.subscribe((count) => counts.add(count));
  await soon(() => server.model.applied.length).toBe(1);
  server.mode = 'is down';
  server.cutEvents();
  server.model.put('orders', 2, undefined);
  await soon(() => server.loads.length).toBeGreaterThan(server.loads.length + 1);
  server.mode = 'answers';
  await edited;
  await soon(() => [theirs.get(100)?.note, theirs.has(2), mine.has(2)]).toEqual(['edited', false, false]);
  expect([await added, server.model.applied.length, Math.max(...counts)]).toEqual([100, 2, 9]);
  await expect(mine.patch(1, { note: 'bad' })).rejects.toMatchObject({ status: 422 });
  expect(mine.get(1).note).toBe('');
});

it('saves one write as a request for each row, and none of them twice', async () => {
  using shop = createStore({
    tables: {
      orders: { keyOf, load: ({ cursor = 0 }) => fetchJson(`${server.api}/orders?after=${cursor}`) },
    },
    save: (changes, { id }) => saveRowByRow(server.api, changes, id),
    retry: isTemporary,
    minDelayMs: 10,
  });
  const { orders } = shop.tables;
  await orders.refresh();
  server.mode = 'loses answers';
  const saved = shop.edit(
    () => void [orders.add({ id: -1 }), orders.patch(-1, { note: 'a' }), orders.remove(3)],
  );
  await soon(() => server.saves.length).toBeGreaterThan(1);
  server.mode = 'answers';
  await saved;
  expect([orders.get(100).note, orders.has(3), orders.count, server.model.applied.length]).toEqual([
    'a',
    false,
    8,
    3,
  ]);
});

it('loads through TanStack Query, and never from its cache', async () => {
  const client = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } });
  server.mode = 'hangs';
  using shop = createStore({ tables: { orders: { keyOf, load: loadThrough(client, server.api) } } });
  await soon(() => server.loads.length).toBe(1);
  server.mode = 'answers';
  await shop.tables.orders.refresh();
  server.model.put('orders', 1, undefined);
  await shop.tables.orders.refresh();
  expect(shop.tables.orders.keys()).toEqual([2, 3, 4, 5, 6, 7, 8]);
  client.clear();
});
