import { createIndex, undoHistory } from 'deltaset';
import { type LoadRequest, createStore } from 'deltaset/store';
import { expectTypeOf } from 'vitest';

type Order = { id: number; status: 'open' | 'paid'; version: number };
type Line = { id: string; orderId: number };
declare const api: { orders(after?: number): Promise<{ rows: Order[]; next?: number }> };

const shop = createStore({
  tables: {
    orders: {
      keyOf: (order: Order) => order.id,
      versionOf: (order) => order.version,
      load: ({ cursor }: LoadRequest<number>) => api.orders(cursor),
    },
    lines: {
      keyOf: (line: Line) => line.id,
      references: { orderId: 'orders' },
      load: async () => ({ rows: [] }),
    },
  },
  async save(changes) {
    for (const change of changes) {
      if (change.table === 'lines') expectTypeOf(change.key).toBeString();
      else if (change.type === 'add') expectTypeOf(change.item).toEqualTypeOf<Order>();
    }
    return { orders: { keys: [[-1, 7]] } };
  },
});
const { orders } = shop.tables;

expectTypeOf(orders.get(7)).toEqualTypeOf<Order | undefined>();
expectTypeOf(orders.add({ id: -1, status: 'open', version: 0 })).toEqualTypeOf<Promise<number>>();
createIndex(orders, { status: (order) => order.status }).count({ status: 'paid' });
undoHistory(shop);
shop.receive({ lines: { removed: ['a'] } });
// @ts-expect-error A line's key is text.
shop.receive({ lines: { removed: [1] } });
// @ts-expect-error There is no such status.
void orders.patch(7, { status: 'lost' });
createStore({
  tables: {
    // @ts-expect-error There is no such table.
    lines: { keyOf: (line: Line) => line.id, references: { orderId: 'order' }, load: () => ({ rows: [] }) },
  },
});
