import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import { immerable } from 'immer';
import { describe, expect, it, vi } from 'vitest';

const tick = () => new Promise((resolve) => setImmediate(resolve));
const ONE = { id: 1, title: 'a', priority: 0, n: 0, done: false };

/** Confirmed rows, and a server that answers when the test says so. */
function desk(rows = [ONE], options = {}) {
  const confirmed = new d.SourceCache((row) => row.id, rows);
  const [saves, errors, states] = [[], [], []];
  const save = (changes, saving) =>
    new Promise((resolve, reject) => saves.push({ changes, ...saving, resolve, reject }));
  const writes = d.createWrites({
    keyOf: (row) => row.id,
    save,
    onError: (error) => errors.push(error),
    ...options,
  });
  const stream = confirmed.connect().pipe(d.withWrites(writes));
  stream.pipe(d.toCollection()).subscribe((items) => states.push(items));
  return {
    ...{ confirmed, writes, saves, errors, states, shown: record(stream) },
    set: (fields, row = states.at(-1)[0]) => writes.update(row, (draft) => void Object.assign(draft, fields)),
    push: (fields, id = 1) => confirmed.addOrUpdate({ ...confirmed.get(id), ...fields }),
    accept: (i) => (saves[i].resolve(), tick()),
    refuse: (i) => (saves[i].reject(new Error('no')), tick()),
    /** Each different value that has shown. */
    history: (read) => states.map(read).filter((value, i, all) => i === 0 || value !== all[i - 1]),
  };
}

describe('a write', () => {
  it.each(['before', 'with'])(
    'never flickers or shows twice when its change comes %s the answer',
    async (when) => {
      const { writes, saves, push, accept, history, shown, confirmed } = desk();
      const done = writes.update(ONE, (draft) => void draft.n++);
      expect(saves[0].changes).toEqual([{ type: 'update', key: 1, fields: { n: 1 } }]);
      if (when === 'before') push({ n: 1 });
      else saves[0].confirm(() => push({ n: 1 }));
      await accept(0);
      await done;
      expect([history(([row]) => row.n), writes.pending.count]).toEqual([[0, 1], 0]);
      expect(shown.items[0]).toBe(confirmed.get(1));
    },
  );

  it('goes back alone when it is refused', async () => {
    const { set, push, accept, refuse, shown, errors, writes } = desk();
    const all = Promise.allSettled([set({ title: 'b' }), set({ priority: 2 }), set({ done: true })]);
    push({ title: 'b' });
    await accept(0);
    await refuse(1);
    expect(shown.items).toEqual([{ ...ONE, title: 'b', done: true }]);
    expect(writes.refused.items).toEqual([
      { key: 1, error: errors[0], changes: [{ type: 'update', key: 1, fields: { priority: 2 } }] },
    ]);
    await accept(2);
    expect((await all).map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    void set({ n: 1 });
    expect(writes.refused.count).toBe(0);
  });

  it('stays as last set while older states arrive, even from an outdated item', async () => {
    const { writes, saves, push, accept, states } = desk();
    for (let i = 0; i < 5; i++) void writes.update(ONE, (draft) => (draft.done = !draft.done));
    states.length = 0;
    for (let i = 0; i < 5; i++) {
      expect(saves).toHaveLength(i + 1);
      push(saves[i].changes[0].fields);
      await accept(i);
    }
    expect(new Set(states.map(([row]) => row.done))).toEqual(new Set([true]));
  });

  it("lets another's change of the same row show through", () => {
    const { set, push, shown } = desk();
    void set({ title: 'mine' });
    push({ priority: 3 });
    expect(shown.items).toEqual([{ ...ONE, title: 'mine', priority: 3 }]);
  });

  it.each([{}, { title: 'B' }])("gives way to the server's row: %o", async (stored) => {
    const { set, push, accept, shown } = desk();
    const done = set({ title: 'b' });
    push(stored);
    await Promise.all([accept(0), done]);
    expect(shown.items).toEqual([{ ...ONE, ...stored }]);
  });

  it.each(['accept', 'refuse'])('does not bring back a row that another has removed: %s', async (answer) => {
    const it = desk();
    void it.set({ title: 'b' });
    it.confirmed.remove(1);
    await it[answer](0);
    expect(it.history((rows) => rows.length)).toEqual([1, 0]);
  });

  it('is neither shown nor saved if its transaction throws', async () => {
    const { set, saves, states, errors, writes } = desk();
    let done;
    const failing = () => {
      done = set({ n: 1 });
      throw new Error('stop');
    };
    expect(() => d.transaction(failing)).toThrow('stop');
    await expect(done).rejects.toThrow(/taken back/);
    expect(() => writes.edit(failing)).toThrow('stop');
    await tick();
    expect([saves, states.length, errors, writes.pending.count]).toEqual([[], 1, [], 0]);
  });

  it('is saved after the transaction that it shows in', async () => {
    const { set, saves, states, push } = desk();
    d.transaction(() => (push({ n: 5 }), set({ title: 'b' })));
    await tick();
    expect([saves.length, states.slice(1)]).toEqual([1, [[{ ...ONE, n: 5, title: 'b' }]]]);
  });

  it('saves nothing if its recipe changes nothing', async () => {
    const { writes, saves, set } = desk([{ ...ONE, due: new Date(5) }]);
    await set({ title: 'a', due: new Date(5) });
    await writes.edit(() => {});
    expect(saves).toEqual([]);
  });

  it('holds a field named __proto__ as data, and keeps a class', () => {
    const { writes, saves, shown } = desk([ONE]);
    void writes.update(ONE, () => JSON.parse('{"id": 1, "title": "a", "__proto__": {"isAdmin": true}}'));
    expect(JSON.stringify(saves[0].changes[0].fields)).toBe('{"__proto__":{"isAdmin":true}}');
    expect([shown.items[0].isAdmin, Object.hasOwn(shown.items[0], '__proto__')]).toEqual([undefined, true]);

    class Task {
      [immerable] = true;
      id = 1;
    }
    const tasks = desk([new Task()]);
    void tasks.set({ title: 'b' });
    expect(tasks.shown.items[0]).toBeInstanceOf(Task);
  });

  it('warns of a refusal by default, and is no unhandled rejection', async () => {
    const warned = vi.fn();
    const before = d.setWarningHandler(warned);
    void d.createWrites({ keyOf: (row) => row.id, save: () => expect.fail('locked') }).add(ONE);
    await tick();
    d.setWarningHandler(before);
    expect(warned.mock.calls).toEqual([[expect.stringMatching(/refused: locked/)]]);
  });

  it('stays pending if the edit of `confirm` throws, and is then refused', async () => {
    const { writes, shown } = desk([], {
      save: (_, { confirm }) => confirm(() => expect.fail('bad answer')),
    });
    const done = writes.add(ONE);
    expect(shown.items).toEqual([ONE]);
    await expect(done).rejects.toThrow('bad answer');
    expect(shown.items).toEqual([]);
  });
});

describe('an add', () => {
  it('takes the writes that depend on it along when it is refused', async () => {
    const { writes, set, saves, refuse, shown, errors } = desk([]);
    void writes.add(ONE);
    const update = set({ title: 'b' });
    void writes.edit(() => (set({ n: 1 }), writes.add({ id: 2 })));
    void writes.remove({ id: 2 });
    await refuse(0);
    await expect(update).rejects.toMatchObject({ cause: errors[0] });
    expect([shown.items, saves.length, errors.length, writes.pending.count]).toEqual([[], 1, 4, 0]);
    expect(writes.refused.get(1).error).toBe(errors[0]);
  });

  it('gives the new row, whole, after a remove of its key', async () => {
    const { writes, confirmed, accept, states } = desk();
    const next = { id: 1, title: 'new' };
    void writes.remove(ONE);
    void writes.add(next);
    states.length = 0;
    confirmed.remove(1);
    await accept(0);
    confirmed.addOrUpdate({ ...next });
    await accept(1);
    expect(states).toEqual([[next]]);
  });

  const given = { id: 9, title: 'a', draftId: 'new' };
  it.each([
    [
      'with the answer',
      ({ saves: [{ confirm, rekey }], confirmed }) =>
        confirm(() => (confirmed.addOrUpdate(given), rekey('new', 9))),
    ],
    [
      'after the answer',
      ({ saves: [{ rekey }], confirmed }) => (rekey('new', 9), confirmed.addOrUpdate(given)),
    ],
    ['before the answer', ({ confirmed }) => confirmed.addOrUpdate(given), { addedAs: (row) => row.draftId }],
  ])('is one row at every step when its row comes under another key, %s', async (_, answer, options?) => {
    const it = desk([], options);
    const draft = { id: 'new', title: 'a' };
    void it.writes.add(draft);
    void it.set({ title: 'b' });
    it.states.length = 0;
    answer(it);
    await it.accept(0);
    void it.set({ n: 1 }, draft);
    expect(it.history((rows) => rows.map((row) => row.title).join())).toEqual(['b']);
    expect([it.shown.items, it.shown.error]).toEqual([[{ ...given, title: 'b', n: 1 }], undefined]);
    expect([it.saves[1].changes[0].key, it.writes.pending.keys()]).toEqual([9, [9]]);
  });

  it.each([true, false])(
    'follows addedAs of a row that comes as its add ends; edited before: %s',
    async (isEdited) => {
      const it = desk([], { addedAs: (row) => row.draftId });
      const draft = { id: 'new', title: 'a' };
      void it.writes.add(draft);
      if (isEdited) void it.set({ title: 'b' });
      it.states.length = 0;
      it.saves[0].confirm(() => it.confirmed.addOrUpdate(given));
      await it.accept(0);
      if (!isEdited) void it.set({ title: 'b' }, draft);
      expect(it.history((rows) => rows.length)).toEqual([1]);
      expect([it.shown.items, it.saves[1].changes[0].key]).toEqual([[{ ...given, title: 'b' }], 9]);
    },
  );
});

it('saves writes that share a key one after the other, and others side by side', async () => {
  const rows = [1, 2, 3].map((id) => ({ id }));
  const { writes, set, saves, accept, refuse, shown } = desk(rows);
  void set({ n: 1 }, rows[0]);
  const both = writes.edit(() => rows.slice(0, 2).forEach((row) => set({ m: 1 }, row)));
  void set({ n: 1 }, rows[1]);
  void set({ n: 1 }, rows[2]);
  const sent = () => saves.map(({ changes }) => changes.map(({ key }) => key).join('+')).join(' ');
  expect([sent(), shown.changeSets.length]).toEqual(['1 3', 5]);
  await accept(0);
  expect(sent()).toBe('1 3 1+2');
  await refuse(2);
  await expect(both).rejects.toThrow('no');
  expect([sent(), shown.items.some((row) => row.m), new Set(saves.map(({ id }) => id)).size]).toEqual([
    '1 3 1+2 2',
    false,
    4,
  ]);
});

it('keeps only the latest refusals', async () => {
  const { writes, refuse } = desk([]);
  void writes.edit(() => Array.from({ length: 1200 }, (_, id) => writes.add({ id })).length);
  await refuse(0);
  writes.dismiss(1199);
  expect(writes.refused.count).toBe(999);
});

describe('a list under writes', () => {
  const rows = [1, 2, 3, 4].map((id) => ({ id, team: id % 2 }));

  it('shows an update in place, hides a removed row, leaves an add out, and keeps its window', () => {
    const { confirmed, writes, set } = desk(rows);
    let page;
    confirmed
      .connect()
      .pipe(
        d.virtualize(
          { offset: 1, size: 2 },
          d.ascending((row) => row.team),
        ),
        d.withWrites(writes),
        d.toWindow(),
      )
      .subscribe((next) => (page = next));
    void set({ team: 9 }, rows[3]);
    void writes.remove(rows[0]);
    void writes.add({ id: 5, team: 0 });
    expect(page).toMatchObject({ items: [{ id: 4, team: 9 }], offset: 1, total: 4 });
  });

  it('reaches the items of groupedRows', () => {
    const { confirmed, writes, set } = desk(rows);
    const seen = record(
      confirmed.connect().pipe(d.groupedRows({ by: [(row) => row.team] }), d.withWrites(writes)),
    );
    void set({ title: 'b' }, rows[1]);
    void writes.remove(rows[2]);
    expect(seen.items.map((row) => row.item?.title ?? row.item?.id ?? row.type)).toEqual([
      'group',
      'b',
      4,
      'group',
      1,
    ]);
  });

  it('reads no other row for a write, after the first', () => {
    const keyOf = vi.fn((row) => row.id);
    const writes = d.createWrites({ keyOf, save: () => new Promise(() => {}) });
    const list = new d.SourceList(Array.from({ length: 5000 }, (_, id) => ({ id })));
    record(list.connect().pipe(d.withWrites(writes)));
    expect(keyOf).not.toHaveBeenCalled();
    for (let id = 0; id < 100; id++) void writes.remove({ id });
    expect(keyOf.mock.calls.length).toBeLessThan(5000 + 100 * 5);
  });
});

it.each([
  [() => d.createWrites({ keyOf: (row) => row.id }), /createWrites: save must be a function/],
  [() => d.withWrites({}), /expected what createWrites gives/],
  [() => desk().writes.remove(1), /writes.remove\(item\): expected an item, got 1/],
  [() => desk().writes.add({}), /the item has no key/],
  [() => desk().set({ id: 2 }), /the recipe changed the key/],
  [() => desk().writes.edit(async () => {}), /must not be async/],
])('names misuse (%#)', (misuse, message) => {
  expect(misuse).toThrow(message);
});
