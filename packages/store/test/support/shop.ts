import { createStore } from 'deltaset/store';
import { onTestFinished } from 'vitest';

export const tick = async () => {
  for (let n = 0; n < 40; n++) await null;
};
export const range = (length) => Array.from({ length }, (_, n) => n);
export const order = (id, version = 1, more = {}) => ({ id, version, ...more });
export const ids = (table) => table.keys().sort((a, b) => a - b);

export function statusOf({ status }) {
  let latest;
  status.subscribe((each) => (latest = each)).unsubscribe();
  return latest;
}

/** A request that the test answers. */
const asked = (list, details) =>
  new Promise((resolve, reject) =>
    list.push({
      ...details,
      answer: (result) => (resolve(result), tick()),
      fail: (error = new Error('no')) => (reject(error), tick()),
    }),
  );

/** A store of orders, and of lines that refer to them, whose loads and saves wait for the test. */
export function shop(ordersOptions = {}, options = {}) {
  const [loads, saves, errors] = [[], [], []];
  const store = createStore({
    tables: {
      orders: {
        keyOf: (row) => row.id,
        versionOf: (row) => row.version,
        load: (request) => asked(loads, request),
        ...ordersOptions,
      },
      lines: { keyOf: (row) => row.id, references: { orderId: 'orders' }, load: () => ({ rows: [] }) },
    },
    save: (changes, request) => asked(saves, { changes, ...request }),
    onError: (error) => errors.push(error),
    ...options,
  });
  onTestFinished(() => store.dispose());
  const push = (changed, removed = []) => store.receive({ orders: { changed, removed } });
  return { store, ...store.tables, loads, saves, errors, push };
}

export async function loadedShop(rows, ...options) {
  const it = shop(...options);
  await it.loads[0].answer({ rows, checkpoint: 'c1' });
  return it;
}
