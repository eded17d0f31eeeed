import { once } from 'node:events';
import { connectViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { orders, viewServer } from '../../src/recipes/view-server.js';

const ORIGIN = 'https://shop.example';
const server = viewServer(ORIGIN, async ({ headers: { cookie } }) => {
  if (!cookie) throw new Error('Not signed in');
  return { id: cookie };
});
const open = (origin, cookie) =>
  new WebSocket(`ws://127.0.0.1:${server.address().port}`, { origin, headers: { cookie } });
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void server.close());

it('shows each user their own rows', async () => {
  orders.addOrUpdateMany(['ann', 'bob', 'ann'].map((owner, id) => ({ id, owner })));
  const seen = ['ann', 'bob'].map((user) => {
    const remote = connectViews(() => open(ORIGIN, user));
    onTestFinished(() => remote.dispose());
    return record(remote.index('orders').window({ orderBy: [{ id: 'desc' }], size: 10 }));
  });
  const ids = () => seen.map(({ items }) => items.map(({ id }) => id));
  await vi.waitFor(() => expect(ids()).toEqual([[2, 0], [1]]), 30_000);
});

it.each([
  ['another origin', 'https://other.example', 'ann'],
  ['no one', ORIGIN, ''],
])('refuses %s', async (_, origin, cookie) => {
  const [error] = await once(open(origin, cookie), 'error');
  expect(error.message).toMatch(/403/);
});
