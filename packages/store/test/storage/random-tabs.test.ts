// Several tabs over one storage. A scenario is played once to count its storage calls, and then once for each of those, at
// which the calling tab dies or the call fails.
import { createStore } from 'deltaset/store';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { randomFrom, seeded } from '../../../core/test/support/seeded.js';
import { MemoryDisk } from '../support/memory-storage.js';
import { ModelServer } from '../support/model-server.js';
import { range } from '../support/shop.js';

afterEach(() => vi.useRealTimers());
const byId = (rows) => [...rows].sort((a, b) => a.id - b.id);

async function play(seed, faultAt, fault) {
  const [random, server, disk] = [randomFrom(seed), new ModelServer(), new MemoryDisk()];
  for (const id of range(4)) server.put('orders', id + 1, {});
  /** The marks of the writes that have been stored, in the order of storage; and the errors that must not happen. */
  const [stored, faults, tabs] = [[], [], []];
  const markOf = ({ changes: [{ item, fields }] }) => (item ?? fields).mark;
  const noteStored = () => {
    for (const record of disk.valuesIn('writes'))
      if (record.type === 'write' && !stored.includes(markOf(record))) stored.push(markOf(record));
  };
  let [calls, isOnline, marks] = [0, true, 0];
  disk.onCall = (storage) => {
    noteStored();
    if (++calls !== faultAt) return;
    if (fault === 'fails') throw new Error('disk');
    end(tabs.find((tab) => tab.storage === storage));
  };

  function open() {
    const storage = disk.open();
    const request = async (serve) => {
      const pause = () => new Promise((resolve) => setTimeout(resolve, random(40)));
      await pause();
      if (storage.isDead || !isOnline) throw new Error('lost');
      const answer = structuredClone(serve());
      await pause();
      if (storage.isDead || !isOnline) throw new Error('lost');
      return answer instanceof Error ? Promise.reject(answer) : answer;
    };
    const table = (name) => ({
      keyOf: (row) => row.id,
      versionOf: (row) => row.rev,
      load: (asked) => request(() => server.load(name, asked)),
    });
    const store = createStore({
      tables: { orders: table('orders'), lines: { ...table('lines'), references: { orderId: 'orders' } } },
      save: (changes, { id }) => request(() => server.save(changes, id)),
      retry: (error) => error.message === 'lost',
      minDelayMs: 200,
      maxDelayMs: 500,
      onError: (error) => /disk/.test(error.message) || faults.push(error),
      storage,
    });
    tabs.push({ store, storage });
    return store;
  }

  function end(tab) {
    if (!tab) return;
    tab.storage.isDead = true;
    tabs.splice(tabs.indexOf(tab), 1);
    tab.store.dispose();
  }

  function write({
    store: {
      tables: { orders, lines },
    },
  }) {
    const [key, mark] = [orders.keys()[random(orders.count)], ++marks];
    const choice = key === undefined ? 0 : random(4);
    if (choice === 0) void orders.add({ id: -mark, mark });
    else if (choice === 1) void lines.add({ id: -mark, orderId: key, mark });
    else void orders.patch(key, { mark });
  }

  open();
  open();
  for (let step = 0; step < 24; step++) {
    const [choice, tab] = [random(12), tabs[random(tabs.length)]];
    if (!tab || (choice === 0 && tabs.length < 3)) open();
    else if (choice === 1) end(tab);
    else if (choice === 2) isOnline = !isOnline;
    else if (choice === 3) server.put('orders', 1 + random(4), { theirs: step });
    else if (choice === 4) void tab.store.tables.orders.refresh();
    else write(tab);
    await vi.advanceTimersByTimeAsync([0, 10, 60, 400][random(4)]);
  }
  const counted = calls;
  noteStored();
  disk.onCall = noteStored;

  // All tabs end. A new one has only what is stored, and loads what has changed since the stored checkpoint.
  [...tabs].forEach(end);
  isOnline = true;
  const last = open();
  await vi.advanceTimersByTimeAsync(20_000);
  for (const [name, table] of Object.entries(last.tables)) {
    void table.refresh();
    await vi.advanceTimersByTimeAsync(1000);
    expect([byId(table.items), table.pending.count]).toEqual([byId(server.tables[name].values()), 0]);
  }
  expect([faults, disk.valuesIn('writes')]).toEqual([[], []]);
  last.dispose();

  const applied = server.applied.map(markOf);
  expect(new Set(applied).size, 'a write was saved under two ids').toBe(applied.length);
  expect(
    stored.filter((mark) => !applied.includes(mark)),
    'stored writes were lost',
  ).toEqual([]);
  for (const key of server.tables.orders.keys()) {
    const onKey = server.applied
      .filter(({ changes: [change] }) => change.table === 'orders' && change.key === key)
      .map(markOf);
    expect(onKey.filter((mark) => stored.includes(mark))).toEqual(
      stored.filter((mark) => onKey.includes(mark)),
    );
  }
  return counted;
}

it.each(['dies', 'fails'])(
  'no stored write is lost, doubled or reordered, at whichever call a tab %s',
  async (fault) => {
    vi.useFakeTimers();
    const property = fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
      const calls = await play(seed, Infinity, fault);
      for (let at = 1; at <= calls; at++)
        await play(seed, at, fault).catch((error) =>
          Promise.reject(Object.assign(error, { message: `At call ${at}: ${error.message}` })),
        );
    });
    await fc.assert(property, { ...seeded(5), endOnFailure: true });
  },
);
