import { createIndex } from 'deltaset';
import { createStore } from 'deltaset/store';
import { record } from 'deltaset/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ids, loadedShop, order, shop, statusOf, tick } from '../support/shop.js';

afterEach(() => void (vi.useRealTimers(), vi.unstubAllGlobals()));

describe('a first load', () => {
  it('starts the stream with its first rows, and shows later pages as they come', async () => {
    const { orders, loads } = shop();
    const [rows, top] = [record(orders.connect()), record(createIndex(orders, {}).window({ size: 5 }))];
    await loads[0].answer({ rows: [], next: 'a' });
    expect([rows.changeSets, top.changeSets, statusOf(orders)]).toEqual([
      [],
      [],
      { state: 'loading', count: 0 },
    ]);
    await loads[1].answer({ rows: [order(1)], next: 0 });
    expect([top.changeSets.length, top.items, statusOf(orders).count]).toEqual([1, [order(1)], 1]);
    await loads[2].answer({ rows: [order(2), order(1)], next: null });
    expect([loads.map(({ cursor }) => cursor), rows.items.length, statusOf(orders).state]).toEqual([
      [undefined, 'a', 0],
      2,
      'ready',
    ]);
  });

  it('keeps the rows so far when a page fails, and says so', async () => {
    const { orders, loads, errors } = shop();
    await loads[0].answer({ rows: [order(1)], next: 'a' });
    await loads[1].fail();
    expect([ids(orders), statusOf(orders)]).toEqual([[1], { state: 'failed', error: errors[0], count: 1 }]);
    const again = orders.refresh();
    await loads[2].answer({ rows: [order(2)] });
    await again;
    expect(ids(orders)).toEqual([2]);
  });

  it('asks for the same page again when its failure is to be retried', async () => {
    vi.useFakeTimers();
    const { orders, loads, errors } = shop({}, { retry: () => true });
    await loads[0].answer({ rows: [order(1)], next: 'a' });
    await loads[1].fail();
    expect(statusOf(orders)).toMatchObject({ state: 'loading', error: { message: 'no' } });
    await vi.advanceTimersByTimeAsync(1000);
    await loads[2].answer({ rows: [order(2)] });
    expect([loads[2].cursor, statusOf(orders), errors]).toEqual(['a', { state: 'ready', count: 2 }, []]);
  });
});

describe('a later load', () => {
  it('shows as one difference, also when the server can no longer answer since', async () => {
    const { orders, loads } = await loadedShop([order(1), order(2), order(3)]);
    const rows = record(orders.connect());
    void orders.refresh();
    await loads[1].answer({ rows: [order(1), order(2, 2)], next: 'a' });
    expect([loads[1].since, rows.changeSets.length, statusOf(orders).state]).toEqual(['c1', 1, 'stale']);
    await loads[2].answer({ rows: [order(4)] });
    expect(
      rows.changeSets
        .slice(1)
        .map(({ changes }) => changes.map(({ reason, key }) => `${reason} ${key}`).sort()),
    ).toEqual([['add 4', 'remove 3', 'replace 2']]);
  });

  it.each([{ changed: [], removed: [] }, { checkpoint: 'c2' }])(
    'removes nothing for the answer %o',
    async (answer) => {
      const { orders, loads } = await loadedShop([order(1)]);
      void orders.refresh();
      await loads[1].answer(answer);
      expect([ids(orders), statusOf(orders).state]).toEqual([[1], 'ready']);
    },
  );

  it('aborts the one that it replaces, whose caller waits for it', async () => {
    const { orders, loads } = await loadedShop([order(1)]);
    const both = Promise.all([orders.refresh(), orders.refresh()]);
    await loads[2].answer({ rows: [order(2)] });
    await loads[1].answer({ rows: [] });
    await both;
    expect([loads[1].signal.aborted, ids(orders)]).toEqual([true, [2]]);
  });

  it('goes on from the checkpoint of the first page, so a row that came behind the cursor is not lost', async () => {
    const { orders, loads } = shop();
    await loads[0].answer({ rows: [order(5)], next: 5, checkpoint: 10 });
    await loads[1].answer({ rows: [order(6)], checkpoint: 12 });
    void orders.refresh();
    expect(loads[2].since).toBe(10);
  });

  it('starts when the page comes online, unless the rows are fresh', async () => {
    vi.useFakeTimers();
    const page = new EventTarget();
    for (const name of ['addEventListener', 'removeEventListener'])
      vi.stubGlobal(name, page[name].bind(page));
    const { loads } = await loadedShop([order(1)], { freshMs: 5000 });
    const counts = [4999, 1].map(
      (ms) => (vi.advanceTimersByTime(ms), page.dispatchEvent(new Event('online')), loads.length),
    );
    expect(counts).toEqual([1, 2]);
  });
});

describe('subsets', () => {
  async function twoYears() {
    const it = shop({ lazy: true });
    const [a, same, b] = [2019, 2019, 2020].map((year) => it.orders.require({ year }));
    await it.loads[0].answer({ rows: [order(1), order(2)] });
    await it.loads[1].answer({ rows: [order(2), order(3)] });
    return { ...it, a, same, b };
  }

  it('share a load if they are equal, and keep a row while any holds it', async () => {
    const { orders, loads, a, same, b, push } = await twoYears();
    a.dispose();
    a.dispose();
    expect([loads.length, ids(orders), statusOf(orders).state]).toEqual([2, [1, 2, 3], 'ready']);
    same.dispose();
    push([order(2, 2)]);
    expect(orders.items).toEqual([order(2, 2), order(3)]);
    b.dispose();
    expect(ids(orders)).toEqual([]);
  });

  it('keep a row that another holds when one comes back empty', async () => {
    const { orders, loads, a } = await twoYears();
    void a.refresh();
    await loads[2].answer({ rows: [] });
    expect(ids(orders)).toEqual([2, 3]);
  });

  it('do not bring back a removed row when they are required again', async () => {
    const { orders, loads, a, same, push } = await twoYears();
    [a, same].forEach((each) => each.dispose());
    const again = orders.require({ year: 2019 });
    push([], [2]);
    await loads[2].answer({ rows: [order(1), order(2)] });
    expect([ids(orders), statusOf(again).state]).toEqual([[1, 3], 'ready']);
  });

  it('take nothing from a table that is loaded whole, and lose nothing to it', async () => {
    const { orders, loads } = await loadedShop([order(1)]);
    const archive = orders.require('archive');
    await loads[1].answer({ rows: [order(1), order(9)] });
    void orders.refresh();
    await loads[2].answer({ rows: [order(1)] });
    expect(ids(orders)).toEqual([1, 9]);
    archive.dispose();
    expect([ids(orders), loads[3].signal.aborted]).toEqual([[1], true]);
  });
});

describe('what is malformed', () => {
  it.each([
    [[order(2)], /must be \{ rows, next, checkpoint \}, got an array/],
    [new Response(''), /got a Response/],
    [{ data: [] }, /has no rows, but data/],
    [{ rows: [order(2), { version: 1 }] }, /without a key at rows\[1\]/],
    [{ rows: [{ id: 2 }] }, /without a version at rows\[0\]/],
    [{ changed: [order(2)], removed: [order(1)] }, /no key at removed\[0\]/],
  ])('in a load is named with its table, and changes no row: %o', async (answer, message) => {
    const { orders, loads } = await loadedShop([order(1)], {}, { retry: () => true });
    const refreshed = orders.refresh();
    await loads[1].answer(answer);
    await expect(refreshed).rejects.toThrow(message);
    expect([orders.items, statusOf(orders).error.message]).toEqual([
      [order(1)],
      expect.stringMatching(/^orders: /),
    ]);
  });

  it('in a cursor that repeats ends the load', async () => {
    const { orders, loads } = shop();
    for (const i of [0, 1, 2]) await loads[i].answer({ rows: [], next: { page: i % 2 } });
    expect([loads.length, statusOf(orders).error.message]).toEqual([
      3,
      expect.stringMatching(/orders: .*\{"page":0\} twice/),
    ]);
  });

  it('in a push throws, and none of it is taken in', async () => {
    const { store, orders } = await loadedShop([]);
    expect(() => store.receive({ orders: { changed: [order(1)] }, lines: { changed: [{}] } })).toThrow(
      /^lines: the push/,
    );
    expect(() => store.receive({ order: {} })).toThrow(/there are orders, lines/);
    expect(() => store.receive({ orders: { rows: [] } })).toThrow(/has the field rows/);
    expect(orders.count).toBe(0);
  });

  it('in the options is refused', async () => {
    const table = { keyOf: (row) => row.id, load: () => ({ rows: [] }) };
    expect(() => createStore({ tables: { a: { ...table, load: 1 } } })).toThrow(
      /table a: load must be a function/,
    );
    expect(() => createStore({ tables: { a: { ...table, references: { b: 'b' } } } })).toThrow(
      /references\.b/,
    );
    expect(() => createStore({ tables: {}, retries: 3 })).toThrow(/no option retries/);
    using readOnly = createStore({ tables: { a: table } });
    await tick();
    expect(() => readOnly.tables.a.add({ id: 1 })).toThrow(/has no save/);
  });
});

it('keeps a row with an invalid Date through a reload, and sees it become valid', async () => {
  let due = NaN;
  const load = () => ({ rows: [{ id: 1, due: new Date(due) }] });
  const store = createStore({ tables: { tasks: { keyOf: ({ id }) => id, load } } });
  const { tasks } = store.tables;
  const reloaded = () => tasks.refresh().then(() => tasks.get(1));
  expect(await reloaded()).toBe(await reloaded());
  due = 5;
  expect(+(await reloaded()).due).toBe(5);
  store.dispose();
});
