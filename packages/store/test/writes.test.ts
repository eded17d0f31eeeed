import { createSelection, undoHistory } from 'deltaset';
import { record } from 'deltaset/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ids, loadedShop, order, range } from './support/shop.js';

afterEach(() => vi.useRealTimers());

describe('an order with its lines', () => {
  it('is one write, which reads itself, and gets its keys in one changeset', async () => {
    const { store, orders, lines, saves } = await loadedShop([]);
    const [shown, selection] = [record(lines.connect()), createSelection(orders)];
    let key;
    void store.edit(() => {
      void lines.add({ id: -2, orderId: -1 });
      key = orders.add({ id: -1, total: 0 });
      void orders.update(-1, (draft) => void (draft.total += lines.count));
    });
    selection.toggle(-1);
    expect(saves[0].changes.map(({ table, type }) => `${type} ${table}`)).toEqual([
      'add lines',
      'add orders',
      'update orders',
    ]);
    await saves[0].answer({ orders: { keys: [[-1, 7]] }, lines: { keys: [[-2, 70]] } });
    expect([await key, orders.items, lines.items]).toEqual([
      7,
      [{ id: 7, total: 1 }],
      [{ id: 70, orderId: 7 }],
    ]);
    expect([shown.changeSets.length, selection.keys()]).toEqual([3, [7]]);
  });

  it('has a later line wait for the order, and follow its key', async () => {
    const { orders, lines, saves } = await loadedShop([]);
    void orders.add({ id: -1 });
    void lines.add({ id: 'a', orderId: -1 });
    expect(saves.length).toBe(1);
    await saves[0].answer({ orders: { changed: [order(7)], keys: [[-1, 7]] } });
    void lines.add({ id: 'b', orderId: -1 });
    expect(saves.slice(1).map(({ changes }) => changes[0].item.orderId)).toEqual([7, 7]);
  });

  it('has a later line refused with the order', async () => {
    const { orders, lines, saves, errors } = await loadedShop([]);
    void orders.add({ id: -1 });
    const line = lines.add({ id: 'a', orderId: -1 });
    await saves[0].fail();
    await expect(line).rejects.toMatchObject({ cause: errors[0] });
    expect([saves.length, lines.count, lines.refused.keys()]).toEqual([1, 0, ['a']]);
  });

  it('is undone and redone whole, under new keys', async () => {
    const { store, orders, lines, saves } = await loadedShop([order(7)]);
    store.receive({ lines: { changed: [{ id: 'a', orderId: 7 }] } });
    const history = undoHistory(store);
    void store.edit(() => void (lines.remove('a'), orders.remove(7)));
    await saves[0].answer();
    history.undo();
    await saves[1].answer({ orders: { keys: [[7, 8]] } });
    expect([ids(orders), lines.items]).toEqual([[8], [{ id: 'a', orderId: 8 }]]);
    history.redo();
    expect([orders.count, lines.count]).toEqual([0, 0]);
  });

  it('leaves nothing if its edit throws', async () => {
    const { store, orders, saves } = await loadedShop([order(1)]);
    const edit = () => store.edit(() => void (orders.remove(1), orders.update(5, () => {})));
    expect(edit).toThrow(/orders.update\(key, recipe\): there is no row with the key 5/);
    expect([orders.items, orders.pending.count, saves]).toEqual([[order(1)], 0, []]);
  });
});

it('shows an added row once, though its push comes before the answer', async () => {
  const { orders, saves, push } = await loadedShop([], { addedAs: (row) => row.draftId });
  const added = orders.add({ id: -1 });
  push([order(7, 1, { draftId: -1 })]);
  expect(ids(orders)).toEqual([7]);
  await saves[0].answer();
  expect([await added, orders.items]).toEqual([7, [order(7, 1, { draftId: -1 })]]);
});

it('keeps a write while the server answers 500 for an hour', async () => {
  vi.useFakeTimers();
  const save = vi.fn(() => Promise.reject(new Error('500')));
  const { orders, errors } = await loadedShop([order(1)], {}, { save, retry: () => true });
  void orders.patch(1, { paid: true });
  await vi.advanceTimersByTimeAsync(3_600_000);
  const sentIds = new Set(save.mock.calls.map(([, { id }]) => id));
  expect([orders.get(1).paid, sentIds.size, save.mock.calls.length, errors]).toEqual([true, 1, 124, []]);
});

it('names the one of twenty writes that is refused, and saves the others', async () => {
  const { orders, saves } = await loadedShop(range(20).map((id) => order(id)));
  for (const id of range(20)) void orders.patch(id, { paid: true });
  for (const [i, save] of saves.entries()) await (i === 7 ? save.fail() : save.answer());
  expect([orders.refused.keys(), orders.items.filter(({ paid }) => paid).length]).toEqual([[7], 19]);
});

it('refuses a write whose answer is malformed, without trying again', async () => {
  const { orders, saves } = await loadedShop([order(1)], {}, { retry: () => true });
  const saved = orders.patch(1, { paid: true });
  await saves[0].answer({ orders: { changed: [{ version: 2 }] } });
  await expect(saved).rejects.toThrow(/orders: the result of save has a row without a key/);
  expect(orders.items).toEqual([order(1)]);
});

it('aborts what is under way when it is disposed, and completes its streams', async () => {
  const { store, orders, saves, loads, errors } = await loadedShop([order(1)]);
  const [rows, saved] = [record(orders.connect()), orders.patch(1, { paid: true })];
  void orders.refresh();
  store.dispose();
  await expect(saved).rejects.toThrow(/disposed/);
  await saves[0].answer();
  expect([saves[0].signal.aborted, loads[1].signal.aborted, rows.completed, errors]).toEqual([
    true,
    true,
    true,
    [],
  ]);
  expect(() => orders.remove(1)).toThrow(/orders.remove: the store has been disposed/);
});
