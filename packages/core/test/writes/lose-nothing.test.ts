import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import { of } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { collect } from '../support/collect.js';
import { warningsOfEachTest } from '../support/warnings.js';

const warnings = warningsOfEachTest();
afterEach(() => void (vi.useRealTimers(), vi.unstubAllGlobals()));
const tick = async () => {
  for (let n = 0; n < 20; n++) await null;
};
const range = (length) => Array.from({ length }, (_, n) => n);
const TODO = { id: 1, status: 'todo', n: 1, tags: [] };
const outcomes = async (...promises) => (await Promise.allSettled(promises)).map(({ status }) => status);

/** Confirmed rows, and a server that stores or refuses a write when the test says so. */
function desk(rows = [TODO], options = {}) {
  const confirmed = new d.SourceCache((row) => row.id, rows);
  const saves = [];
  const save = (changes, saving) =>
    new Promise((resolve, reject) => saves.push({ changes, ...saving, resolve, reject }));
  const writes = d.createWrites({ keyOf: (row) => row.id, save, onError() {}, ...options });
  const shown = d.asObservableCache(confirmed.connect().pipe(d.withWrites(writes)));
  const store = ({ type, key, item, fields }) =>
    type === 'remove'
      ? confirmed.remove(key)
      : confirmed.addOrUpdate(item ?? { ...confirmed.get(key), ...fields });
  return {
    ...{ confirmed, writes, saves, shown },
    accept: (i) => (saves[i].confirm(() => saves[i].changes.forEach(store)), saves[i].resolve(), tick()),
    refuse: (i, error = new Error('no')) => (saves[i].reject(error), tick()),
    giveKey(i, row) {
      saves[i].confirm(() => (confirmed.addOrUpdate(row), saves[i].rekey(saves[i].changes[0].key, row.id)));
      return (saves[i].resolve(), tick());
    },
  };
}
const set = (fields) => (draft) => void Object.assign(draft, fields);

describe('update', () => {
  it('starts from the row as it shows, and not from an item that was held before', async () => {
    const { writes, saves, accept } = desk();
    void writes.update(TODO, set({ status: 'done' }));
    await accept(0);
    void writes.update(TODO, set({ status: 'todo' }));
    expect(saves[1].changes).toEqual([{ type: 'update', key: 1, fields: { status: 'todo' } }]);
  });

  it('starts from the row in a list too', async () => {
    const { confirmed, writes, saves, shown } = desk([{ ...TODO, n: 5 }]);
    shown.dispose();
    record(confirmed.connect().pipe(d.groupedRows({ by: [(row) => row.status] }), d.withWrites(writes)));
    void writes.update(TODO, (draft) => void draft.n++);
    expect(saves[0].changes[0].fields).toEqual({ n: 6 });
  });

  it('starts from a pending add that follows a remove', () => {
    const { writes, shown } = desk();
    void writes.update(TODO, set({ status: 'done', n: 50 }));
    void writes.remove(TODO);
    void writes.add(TODO);
    void writes.update(TODO, (draft) => void ((draft.status = 'done'), draft.n++));
    expect(shown.get(1)).toMatchObject({ status: 'done', n: 2 });
  });

  it.each([
    ['refuse', 'rejected'],
    ['accept', 'fulfilled'],
  ])('that repeats a pending one shares its fate: %s', async (answer, status) => {
    const it = desk();
    const twice = outcomes(...range(2).map(() => it.writes.update(TODO, set({ status: 'done' }))));
    await it[answer](0);
    expect([await twice, it.saves.length]).toEqual([[status, status], 1]);
  });

  it.each([
    ['a recipe', (writes) => writes.update(TODO, (draft) => void draft.tags.push('ui'))],
    ['a patch', (writes, shown) => writes.patch(1, { tags: [...shown.get(1).tags, 'ui'] })],
  ])('never saves a refused value that %s has built on', async (_, second) => {
    const { writes, saves, refuse, shown } = desk();
    const all = outcomes(
      writes.update(TODO, (draft) => void draft.tags.push('secret')),
      second(writes, shown),
      writes.patch(1, { tags: ['other'], n: 2 }),
    );
    await refuse(0);
    expect(saves.slice(1).map(({ changes }) => changes[0].fields)).toEqual([{ tags: ['other'], n: 2 }]);
    await refuse(1);
    expect(await all).toEqual(Array(3).fill('rejected'));
  });

  it('names the cause when an edit reads its own add from a view', () => {
    const { writes, shown } = desk([]);
    const edit = () => writes.edit(() => (writes.add(TODO), writes.update(shown.get(1), set({ n: 2 }))));
    expect(edit).toThrow(/A view shows the writes of an edit only when that has ended/);
  });
});

it('patch needs no item, and always saves', () => {
  const { writes, saves } = desk();
  void writes.patch(1, { status: 'todo' });
  void writes.patch(8, { n: 3 });
  expect(saves.map(({ changes }) => changes[0].key)).toEqual([1, 8]);
  expect(() => writes.patch(1, { id: 2 })).toThrow(/change the key/);
  expect(() => writes.patch(TODO, {})).toThrow(/expected a key/);
});

describe('a temporary key', () => {
  it('stops meaning its row when another row has that key', async () => {
    const { writes, saves, giveKey, confirmed } = desk([]);
    const draft = { id: 1, title: 'mine' };
    const added = writes.add(draft);
    await giveKey(0, { id: 2, title: 'mine' });
    confirmed.addOrUpdate({ id: 1, title: 'theirs' });
    void writes.remove(confirmed.get(1));
    void writes.update(draft, set({ title: 'still mine' }));
    expect([await added, saves[1].changes[0].key, saves[2].changes[0].key]).toEqual([2, 1, 2]);
  });

  it('that is used again is another row', async () => {
    const { writes, saves, giveKey, shown } = desk([]);
    for (const title of ['a', 'b']) void writes.add({ id: -1, title });
    await giveKey(0, { id: 7, title: 'a' });
    expect([saves[1].changes[0].key, shown.keys().sort()]).toEqual([-1, [-1, 7]]);
  });

  it('is followed by addedAs after the view has closed', async () => {
    const { writes, saves, confirmed, shown } = desk([], { addedAs: (row) => row.draftId });
    void writes.add({ id: -1 });
    void writes.patch(-1, { n: 2 });
    shown.dispose();
    await tick();
    saves[0].confirm(() => confirmed.addOrUpdate({ id: 9, draftId: -1 }));
    await tick();
    expect([saves[1].changes[0].key, confirmed.publisher.observed]).toEqual([9, false]);
  });

  it('gives way to the given key in the rows and in what is pending alike', () => {
    const { writes, saves, shown } = desk([]);
    void writes.add({ id: 'tmp', title: 'a' });
    saves[0].rekey('tmp', 5);
    expect([shown.items, shown.keys(), writes.pending.keys()]).toEqual([[{ id: 5, title: 'a' }], [5], [5]]);
  });

  it('leaves its row selected', async () => {
    const { writes, giveKey, shown } = desk([]);
    const selection = d.createSelection(shown);
    void writes.add({ id: -1 });
    selection.toggle(-1);
    await giveKey(0, { id: 9 });
    expect(selection.keys()).toEqual([9]);
  });
});

describe('retry', () => {
  const options = { retry: (error) => error.message === '500', minDelayMs: 100, maxDelayMs: 300 };

  it('keeps a write in its place, and saves it under its id after waits that double', async () => {
    vi.useFakeTimers();
    const { writes, saves, refuse, accept, shown } = desk([TODO], options);
    void writes.patch(1, { n: 2 });
    void writes.patch(1, { status: 'done' });
    for (const [i, wait] of [100, 200, 300, 300].entries()) {
      await refuse(i, new Error('500'));
      await vi.advanceTimersByTimeAsync(wait - 1);
      expect([saves.length, shown.get(1).n, writes.pending.get(1).error.message]).toEqual([i + 1, 2, '500']);
      await vi.advanceTimersByTimeAsync(1);
    }
    await accept(4);
    expect(saves.map(({ id }) => id === saves[0].id)).toEqual([true, true, true, true, true, false]);
    await refuse(5);
    expect([writes.refused.count, vi.getTimerCount()]).toEqual([1, 0]);
  });

  it('does not wait once the page comes online', async () => {
    const page = new EventTarget();
    for (const name of ['addEventListener', 'removeEventListener'])
      vi.stubGlobal(name, page[name].bind(page));
    const { writes, saves, refuse } = desk([TODO], { ...options, minDelayMs: 1e6, maxDelayMs: 1e6 });
    void writes.patch(1, { n: 2 });
    await refuse(0, new Error('500'));
    page.dispatchEvent(new Event('online'));
    expect(saves.length).toBe(2);
  });
});

describe('undoHistory', () => {
  it('undoes and redoes by new writes, and leaves what others have changed', async () => {
    const { writes, confirmed, accept, shown } = desk();
    const history = d.undoHistory(writes);
    const canUndo = collect(history.canUndo);
    void writes.update(TODO, set({ status: 'done', n: 2 }));
    await accept(0);
    confirmed.update(1, set({ n: 9 }));
    expect([history.undo(), history.undo(), shown.get(1)]).toEqual([true, false, { ...TODO, n: 9 }]);
    await accept(1);
    expect([history.redo(), shown.get(1)]).toEqual([true, { ...TODO, status: 'done', n: 9 }]);
    expect(canUndo.values).toEqual([false, true, false, true]);
  });

  it('follows given keys, and passes over a refused write', async () => {
    const { writes, giveKey, accept, refuse, shown, saves } = desk([]);
    const history = d.undoHistory(writes);
    void writes.add({ id: -1, n: 1 });
    await giveKey(0, { id: 7, n: 1 });
    void writes.remove(shown.get(7));
    await accept(1);
    history.undo();
    await giveKey(2, { id: 8, n: 1 });
    void writes.patch(8, { n: 2 });
    await refuse(3);
    history.undo();
    expect(saves[4].changes).toEqual([{ type: 'remove', key: 8 }]);
    await refuse(4);
    expect([history.redo(), history.undo()]).toEqual([false, true]);
  });
});

describe('withWrites', () => {
  it('goes on after its source has completed', async () => {
    const { writes, refuse } = desk();
    const shown = record(d.fromSnapshots(of([TODO]), { keyOf: (row) => row.id }).pipe(d.withWrites(writes)));
    void writes.patch(1, { n: 2 });
    expect(shown.items[0].n).toBe(2);
    await refuse(0);
    expect(shown.items).toEqual([TODO]);
  });

  it('does not take an item for a grouped row', () => {
    const own = { id: 1, type: 'item', depth: 0, item: { id: 2 } };
    const { writes } = desk([]);
    const shown = record(new d.SourceList([own]).connect().pipe(d.withWrites(writes)));
    void writes.update(own, set({ depth: 1 }));
    expect(shown.items).toEqual([{ ...own, depth: 1 }]);
  });

  it('lets a selection of the source take a range across a pending row', () => {
    const { writes, confirmed, shown } = desk(range(4).map((id) => ({ id })));
    const selection = d.createSelection(confirmed);
    for (const key of [1, 2]) void writes.patch(key, { n: 1 });
    selection.selectRange(0, 2, shown.items);
    expect(selection.keys().sort()).toEqual([0, 1, 2]);
  });
});

it('warns when one edit writes through two writers', () => {
  const [one, other] = [desk(), desk()];
  void one.writes.edit(() => void other.writes.patch(1, { n: 2 }));
  expect(warnings.splice(0)).toEqual([expect.stringContaining('createStore')]);
});

it('needs no global crypto', () => {
  vi.stubGlobal('crypto', undefined);
  const { writes, saves } = desk([]);
  for (const id of [1, 2]) void writes.add({ id });
  expect(new Set(saves.map(({ id }) => id)).size).toBe(2);
});

describe('the cost is linear in the writes', () => {
  /** How often the writer asks whether a write has ended, which it does at every step through a queue. */
  async function stepsFor(count, write) {
    const isOver = vi.spyOn(d.Write.prototype, 'isOver', 'get');
    const it = desk(range(count).map((id) => ({ id, n: 0 })));
    write(it.writes, count);
    for (let i = 0; i < it.saves.length; i++) await it.accept(i);
    const steps = isOver.mock.calls.length;
    isOver.mockRestore();
    expect(it.writes.pending.count).toBe(0);
    return steps;
  }

  it.each([
    ['on one key', (writes, count) => range(count).forEach((n) => writes.patch(0, { n }))],
    [
      'with one write to all rows behind them',
      (writes, count) => {
        for (const id of range(count)) void writes.patch(id, { n: 1 });
        void writes.edit(() => range(count).forEach((id) => writes.patch(id, { n: 2 })));
      },
    ],
  ])('%s', async (_, write) => {
    expect(await stepsFor(800, write)).toBeLessThan(5 * (await stepsFor(200, write)));
  });
});
