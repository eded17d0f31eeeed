import { readFileSync } from 'node:fs';
import { record } from 'deltaset/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { MemoryDisk } from '../support/memory-storage.js';
import { ids, order, range, shop, statusOf } from '../support/shop.js';

let disk;
beforeEach(() => void (vi.useFakeTimers(), (disk = new MemoryDisk())));
afterEach(() => vi.useRealTimers());
const pass = (ms = 100) => vi.advanceTimersByTimeAsync(ms);

async function tab(rows?, storage = disk.open(), options = {}) {
  const it = shop(options, { storage });
  await pass();
  if (rows) await it.loads[0].answer({ rows, checkpoint: 'c1' });
  await pass();
  return { ...it, storage };
}

describe('a start', () => {
  it('shows the stored rows and pending writes, and then loads since the stored checkpoint', async () => {
    const first = await tab([order(1), order(2)]);
    first.push([order(3)], [2]);
    void first.orders.patch(1, { paid: true });
    expect([first.orders.pending.get(1).isStored, first.saves]).toEqual([false, []]);
    await pass();
    expect(first.orders.pending.get(1).isStored).toBe(true);
    first.store.dispose();

    const second = shop({}, { storage: disk.open() });
    const rows = record(second.orders.connect());
    await pass(1100);
    expect([rows.changeSets.length, rows.items]).toEqual([1, [order(1, 1, { paid: true }), order(3)]]);
    expect([statusOf(second.orders).state, second.loads[0].since, second.saves[0].id]).toEqual([
      'stale',
      'c1',
      first.saves[0].id,
    ]);
    await second.loads[0].answer({ changed: [], removed: [] });
    expect([ids(second.orders), statusOf(second.orders).state]).toEqual([[1, 3], 'ready']);
  });

  it('sends later writes under the key that an add was given before', async () => {
    const first = await tab([]);
    void first.orders.add({ id: -1 });
    void first.orders.patch(-1, { paid: true });
    void first.lines.add({ id: 'a', orderId: -1 });
    await pass();
    await first.saves[0].answer({ orders: { changed: [order(7)], keys: [[-1, 7]] } });
    await pass(60_000);
    first.store.dispose();
    const second = await tab();
    await pass(1000);
    expect(second.saves.map(({ changes: [{ key, item }] }) => item?.orderId ?? key)).toEqual([7, 7]);
  });

  it('under another version drops the rows and the checkpoint, and no write', async () => {
    const first = await tab([order(1)]);
    void first.orders.add({ id: -1 });
    await pass();
    first.store.dispose();
    const second = await tab(undefined, disk.open(2));
    expect([ids(second.orders), second.loads[0].since]).toEqual([[-1], undefined]);
  });

  it('opens the first stored format', async () => {
    const records = JSON.parse(readFileSync(`${import.meta.dirname}/format-1.json`, 'utf8'));
    [disk.records, disk.last] = [
      new Map(records.map(({ number, ...rest }) => [number, rest])),
      records.at(-1).number,
    ];
    const { orders, lines, loads, saves, errors } = await tab();
    await pass(1000);
    expect([ids(orders), orders.get(1), orders.get(7), lines.items, loads[0].since, errors]).toEqual([
      [1, 7],
      order(1, 2, { note: 'pushed' }),
      order(7, 1, { paid: true }),
      [{ id: 'a', orderId: 7 }],
      'c2',
      [],
    ]);
    expect(saves.map(({ id }) => id)).toEqual(['second', 'third']);
  });
});

describe('several tabs', () => {
  it('show a write of another, which is saved once, and take in its answer', async () => {
    const [a, b] = [await tab([order(1)]), await tab()];
    void a.orders.patch(1, { paid: true });
    await pass(20_000);
    expect([b.orders.get(1).paid, b.orders.pending.count, a.saves.length, b.saves.length]).toEqual([
      true,
      1,
      1,
      0,
    ]);
    await a.saves[0].answer({ orders: { changed: [order(1, 2, { paid: 'yes' })] } });
    await pass();
    expect([b.orders.items, b.orders.pending.count]).toEqual([[order(1, 2, { paid: 'yes' })], 0]);
  });

  it('show a refusal in each, and report it in one', async () => {
    const [a, b] = [await tab([order(1)]), await tab()];
    void a.orders.patch(1, { paid: true });
    await pass();
    await a.saves[0].fail(new Error('locked'));
    await pass();
    expect([b.orders.refused.get(1).error.message, a.errors.length, b.errors]).toEqual(['locked', 1, []]);
  });

  it('do not let one that is behind leave an old row under a new checkpoint', async () => {
    const [behind, ahead] = [await tab([order(1)]), await tab()];
    await ahead.loads[0].answer({ changed: [order(1, 3)], checkpoint: 'c3' });
    await pass();
    behind.push([order(1, 2)]);
    await pass();
    const next = await tab();
    expect([next.orders.get(1).version, next.loads[0].since]).toEqual([2, 'c1']);
  });

  it('leave each row in one chunk when they fold the log at once', async () => {
    const rows = range(2500).map((id) => order(id));
    const tabs = [await tab(rows), await tab()];
    for (const { push } of tabs) push(rows.map(({ id }) => order(id, 2)));
    await pass();
    const chunked = disk.valuesIn('chunks/orders').flat();
    expect([chunked.length, disk.valuesIn('log/orders'), (await tab()).orders.get(2499).version]).toEqual([
      2500,
      [],
      2,
    ]);
  });

  it('all end when one signs out, and nothing is left to be sent', async () => {
    const [a, b] = [await tab([order(1)]), await tab()];
    void b.orders.patch(1, { paid: true });
    await pass();
    await a.store.clear();
    await pass(5000);
    expect([b.orders.isDisposed, b.orders.count, b.saves[0].signal.aborted, disk.records.size]).toEqual([
      true,
      0,
      true,
      0,
    ]);
  });
});

describe('the store goes on in memory, and says why,', () => {
  const messages = ({ errors }) => errors.map(({ message }) => message);

  it('when storage hangs', async () => {
    const storage = Object.assign(disk.open(), { isDead: true });
    const it = await tab(undefined, storage);
    void it.orders.add({ id: -1 });
    await pass(6000);
    expect([it.loads.length, it.saves.length, it.orders.pending.get(-1).isStored]).toEqual([1, 1, false]);
    expect(messages(it)[0]).toMatch(/not answered in time/);
  });

  it('when a row or a write holds an instance of a class', async () => {
    class Money {}
    const it = await tab([order(1, 1, { price: new Money() })]);
    void it.orders.patch(1, { price: new Money() });
    await pass();
    expect([it.saves.length, ...messages(it)]).toEqual([
      1,
      'storage: the rows of orders cannot be stored: TypeError: in the row 1, row.price is an instance of Money',
      'storage: a write cannot be stored, and is only in memory: TypeError: changes.0.fields.price is an instance of Money',
    ]);
  });

  it('when a chunk is damaged', async () => {
    (await tab([order(1)])).store.dispose();
    for (const each of disk.records.values()) if (each.area === 'chunks/orders') each.value = 'junk';
    const it = await tab();
    expect([it.loads[0].since, ...messages(it)]).toEqual([
      undefined,
      expect.stringMatching(/orders cannot be read.*damaged/),
    ]);
  });

  it('when a write is of a later format, which it leaves alone', async () => {
    const later = { area: 'writes', value: { format: 2, anything: true } };
    await disk.open().commit({ add: [later], remove: [] });
    const it = await tab([order(1)]);
    void it.orders.remove(1);
    await pass();
    await it.saves[0].answer();
    await pass(60_000);
    expect([disk.valuesIn('writes'), messages(it)]).toEqual([
      [later.value],
      [expect.stringContaining('later version')],
    ]);
  });

  it('when the browser has evicted everything, which it stores again', async () => {
    const it = await tab([order(1)]);
    void it.orders.patch(1, { n: 1 });
    await pass();
    disk.evict();
    void it.orders.patch(1, { n: 2 });
    await pass();
    expect([it.orders.pending.get(1).isStored, messages(it)]).toEqual([
      true,
      [expect.stringContaining('deleted')],
    ]);
    it.store.dispose();
    expect((await tab()).orders.pending.get(1).changes.map(({ fields }) => fields.n)).toEqual([1, 2]);
  });
});
