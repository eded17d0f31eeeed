// Several clients and a server. Requests, answers and pushes are delivered in any order, or lost.
import { createStore } from 'deltaset/store';
import { validateChanges } from 'deltaset/testing';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { randomFrom, seeded } from '../../core/test/support/seeded.js';
import { ModelServer } from './support/model-server.js';
import { range, tick } from './support/shop.js';

afterEach(() => vi.useRealTimers());
const byId = (rows) => [...rows].sort((a, b) => a.id - b.id);

async function play(seed, hasVersions) {
  const [random, server] = [randomFrom(seed), new ModelServer()];
  for (const id of range(8)) server.put('orders', id + 1, { n: 0 });
  /** What is on its way. Each has `deliver` and `lose`. */
  const wire = [];
  const [faults, accepted] = [[], []];
  let temporary = 0;

  const request = (serve) =>
    new Promise((resolve, reject) => {
      const lose = () => reject(new Error('lost'));
      const deliver = () => {
        const answer = structuredClone(serve());
        wire.push({ lose, deliver: () => (answer instanceof Error ? reject(answer) : resolve(answer)) });
      };
      wire.push({ lose, deliver });
    });

  const clients = range(3).map(() => {
    const table = (name, more) => ({
      keyOf: (row) => row.id,
      ...(hasVersions && { versionOf: (row) => row.rev }),
      // Every other server has no history, and answers since with all rows.
      load: (asked) => request(() => server.load(name, seed % 2 ? asked : { cursor: asked.cursor })),
      ...more,
    });
    const tables = { orders: table('orders'), lines: table('lines', { references: { orderId: 'orders' } }) };
    const store = createStore({
      tables,
      save: (changes, { id }) =>
        request(() => {
          const answer = server.save(changes, id, random(8) === 0);
          const isPlain = changes.every(({ type }) => type !== 'add');
          return isPlain && !(answer instanceof Error) && random(4) === 0 ? undefined : answer;
        }),
      retry: (error) => error.message === 'lost',
      minDelayMs: 1,
      maxDelayMs: 1,
      onError: (error) => /refused/.test(error.message) || faults.push(error),
    });
    for (const each of Object.values(store.tables))
      each
        .connect()
        .pipe(validateChanges())
        .subscribe({ error: (error) => faults.push(error) });
    return { store, seen: new Map() };
  });

  // Without versions, nothing can tell a late push from a new one. So there a client gets its pushes in order, and in time.
  server.onPush = (news) => {
    for (const { store } of clients) {
      const deliver = () => store.receive(structuredClone(news));
      if (hasVersions) wire.push({ deliver, lose() {} });
      else if (random(4)) deliver();
    }
  };

  function write({ store }) {
    const { orders, lines } = store.tables;
    const key = orders.keys()[random(orders.count)];
    const mark = `write ${++temporary}`;
    const choices = [
      () => orders.add({ id: -temporary, n: 0, mark }),
      () =>
        store.edit(
          () =>
            void (
              orders.add({ id: -temporary, mark }),
              lines.add({ id: -++temporary, orderId: 1 - temporary })
            ),
        ),
      ...(key === undefined
        ? []
        : [
            () => orders.update(key, (row) => void ((row.n = random(9)), (row.mark = mark))),
            () => orders.patch(key, { mark }),
            () => orders.patch(key, { mark }),
            () => lines.add({ id: -temporary, orderId: key, mark }),
            () => store.edit(() => void (orders.patch(key, { mark }), orders.remove(key))),
          ]),
    ];
    choices[random(choices.length)]().then(
      () => accepted.push(mark),
      () => {},
    );
  }

  function expectNoRowToGoBack({
    store: {
      tables: { orders },
    },
    seen,
  }) {
    for (const [key, before] of seen)
      if (!orders.has(key) && !orders.pending.has(key) && !server.tables.orders.has(key))
        seen.set(key, { ...before, isDead: true });
    for (const { id, rev } of orders.items) {
      if (orders.pending.has(id) || rev === undefined) continue;
      expect(seen.get(id)?.isDead, `row ${id} has returned`).toBeFalsy();
      expect(rev, `row ${id} has gone back`).toBeGreaterThanOrEqual(seen.get(id)?.rev ?? 0);
      seen.set(id, { rev });
    }
  }

  async function step(action) {
    action();
    await tick();
    await vi.advanceTimersByTimeAsync(1);
    clients.forEach(expectNoRowToGoBack);
    expect(faults).toEqual([]);
  }
  const any = () => wire.splice(random(wire.length), 1)[0];
  async function drain() {
    for (let steps = 0; wire.length > 0; steps++) {
      expect(steps).toBeLessThan(3000);
      await step(() => any().deliver());
    }
  }

  for (let n = 0; n < 200; n++) {
    const [choice, client] = [random(20), clients[random(3)]];
    if (choice < 4) await step(() => write(client));
    else if (choice < 5) await step(() => void client.store.tables.orders.refresh());
    else await step(() => any()?.[choice < 7 ? 'lose' : 'deliver']());
  }
  await drain();
  // Pushes were lost, so each client loads once more, as it would on reconnecting.
  for (const { store } of clients) for (const table of Object.values(store.tables)) void table.refresh();
  await drain();

  for (const { store } of clients) {
    for (const [name, table] of Object.entries(store.tables))
      expect([byId(table.items), table.pending.count]).toEqual([byId(server.tables[name].values()), 0]);
    store.dispose();
  }
  const marks = server.applied.map(({ changes: [{ item, fields }] }) => (item ?? fields).mark);
  expect(marks.sort()).toEqual(accepted.sort());
}

it.each([
  ['with', true],
  ['without', false],
])(
  '%s versionOf, no row goes back, all clients end as the server, and each accepted write ran once',
  async (_, hasVersions) => {
    vi.useFakeTimers();
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat()), (seed) => play(seed, hasVersions)),
      { ...seeded(100), endOnFailure: true },
    );
  },
);
