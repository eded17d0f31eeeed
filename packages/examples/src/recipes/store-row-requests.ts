import type { SaveResult, StoreChange } from 'deltaset/store';
import { type Order, fetchJson } from './store-over-fetch.js';

type Rows = { orders: Order };
type Keys = { orders: number };

/** Saves a write to an API that takes one request for each row. */
export async function saveRowByRow(
  api: string,
  changes: StoreChange<Rows, Keys>[],
  id: string,
): Promise<SaveResult<Rows, Keys>> {
  const saved = new Map<number, Order>();
  const keys = new Map<number, number>();
  for (const [position, change] of changes.entries()) {
    // If the write is sent again, the server knows the requests that it has already run by these keys.
    const headers = { 'Content-Type': 'application/json', 'Idempotency-Key': `${id}-${position}` };
    const send = (method: string, path: string, body?: object): Promise<Order> =>
      fetchJson(`${api}${path}`, { method, headers, body: JSON.stringify(body) });
    const key = keys.get(change.key) ?? change.key;
    if (change.type === 'add') {
      const order = await send('POST', '/orders', change.item);
      keys.set(change.key, order.id);
      saved.set(order.id, order);
    } else if (change.type === 'update') {
      saved.set(key, await send('PATCH', `/orders/${key}`, change.fields));
    } else {
      await send('DELETE', `/orders/${key}`);
      saved.delete(key);
    }
  }
  // A remove needs no mention: a change that the answer leaves out is confirmed as it is.
  return { orders: { changed: [...saved.values()], keys: [...keys] } };
}
