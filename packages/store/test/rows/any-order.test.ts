import { describe, expect, it } from 'vitest';
import { ids, loadedShop, order, range, shop, tick } from '../support/shop.js';

describe.each([
  ['with versions', {}],
  ['without versions', { versionOf: undefined }],
])('%s', (_, options) => {
  it('a push holds against a page that was read before it', async () => {
    const { orders, loads, push } = await loadedShop([order(1), order(2)], options);
    void orders.refresh();
    push([order(1, 2), order(3)], [2]);
    await loads[1].answer({ rows: [order(1), order(2)], checkpoint: 'c2' });
    expect(orders.items).toEqual([order(1, 2), order(3)]);
  });

  it('a write that was confirmed with no answer holds against such a page, and costs no load', async () => {
    const { orders, loads, saves } = await loadedShop([order(1), order(2)], options);
    void orders.refresh();
    void orders.patch(1, { paid: true });
    void orders.remove(2);
    for (const save of saves) await save.answer();
    await loads[1].answer({ rows: [order(1), order(2)] });
    expect([orders.items, loads.length]).toEqual([[order(1, 1, { paid: true })], 2]);
  });

  it('a late push does not bring back a row that was removed here', async () => {
    const { orders, saves, push } = await loadedShop([order(1)], options);
    void orders.remove(1);
    await saves[0].answer();
    push([order(1, 2)]);
    expect(orders.count).toBe(0);
  });

  it('an answer and its own push cost no load, in either order', async () => {
    const { orders, saves, loads, push } = await loadedShop([order(1)], options);
    const paid = (version) => order(1, version, { paid: version });
    void orders.patch(1, { paid: 2 });
    push([paid(2)]);
    await saves[0].answer({ orders: { changed: [paid(2)] } });
    void orders.patch(1, { paid: 3 });
    await saves[1].answer({ orders: { changed: [paid(3)] } });
    push([paid(3)]);
    await tick();
    expect([orders.items, loads.length]).toEqual([[paid(3)], 1]);
  });

  it('a page that is too old to be judged is asked for again', async () => {
    const { orders, loads, push } = shop(options);
    push([], range(250_000));
    await loads[0].answer({ rows: [order(1)] });
    await loads[1].answer({ rows: [order(-1)] });
    expect(ids(orders)).toEqual([-1]);
  });
});

it('a row that is pushed after its removal shows once a load has said that it exists', async () => {
  const { orders, loads, push } = await loadedShop([order(1)]);
  push([], [1]);
  push([order(1, 3)]);
  await tick();
  expect([orders.count, loads[1].since]).toEqual([0, 'c1']);
  await loads[1].answer({ changed: [order(1, 3)] });
  expect(ids(orders)).toEqual([1]);
});

it('without versions, an answer that differs from a push during its save has the table loaded again', async () => {
  const { orders, saves, loads, push } = await loadedShop([{ id: 1 }], { versionOf: undefined });
  void orders.patch(1, { paid: true });
  push([{ id: 1, note: 'theirs' }]);
  await saves[0].answer({ orders: { changed: [{ id: 1, paid: true }] } });
  expect([orders.items, loads.length, loads[1].since]).toEqual([
    [{ id: 1, note: 'theirs', paid: true }],
    2,
    undefined,
  ]);
});
