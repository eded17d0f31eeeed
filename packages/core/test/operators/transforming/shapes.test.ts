import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect, lastChanges, lastReasons } from '../../support/collect.js';
import { pick, seeded } from '../../support/seeded.js';
import { World, edit } from '../../support/world.js';

const cacheOf = (...items) => new SourceCache((x) => x.id, items);
const ascending = (a, b) => a - b;
const settle = () => new Promise((resolve) => setImmediate(resolve));

describe('page and virtualize', () => {
  it('re-sort under a page that is larger than the data', () => {
    const order = new rx.BehaviorSubject(ascending);
    const recording = record(
      new SourceList([2, 1, 3]).connect().pipe(d.sort(order), d.page({ page: 1, size: 10 })),
    );
    order.next((a, b) => b - a);
    expect([recording.items, lastReasons(recording)]).toEqual([
      [3, 2, 1],
      ['move', 'move'],
    ]);
  });

  it('emit a new total when the rows stay, and clamp to the last page', () => {
    const list = new SourceList([1, 2, 3, 4]);
    const request = new rx.Subject();
    const paged = record(list.connect().pipe(d.page(request), d.shareChanges()));
    const virtual = record(list.connect().pipe(d.virtualize({ offset: 1, size: 2 })));
    request.next({ page: 1, size: 2 });
    list.add(5);
    expect(paged.changeSets.at(-1)).toEqual({
      kind: 'list',
      initial: false,
      changes: [],
      window: { offset: 0, size: 2, total: 5, page: 1, pageCount: 3 },
    });
    expect(virtual.changeSets.at(-1).window).toEqual({ offset: 1, size: 2, total: 5 });
    request.next({ page: 9, size: 2 });
    request.next({ page: 8, size: 2 });
    expect([paged.items, paged.changeSets.length, paged.changeSets.at(-1).window.page]).toEqual([[5], 4, 3]);
  });

  it('scroll by what enters and leaves', () => {
    const request = new rx.BehaviorSubject({ offset: 0, size: 50 });
    const comparer = vi.fn(ascending);
    const recording = record(
      new SourceList(Array(10_000).keys()).connect().pipe(d.virtualize(request, comparer)),
    );
    comparer.mockClear();
    request.next({ offset: 1, size: 50 });
    expect(lastChanges(recording)).toEqual([
      { reason: 'remove', index: 0, item: 0 },
      { reason: 'add', index: 49, item: 50 },
    ]);
    expect(comparer.mock.calls.length).toBeLessThan(40);
  });

  it('refuse a bad request', () => {
    for (const call of [
      () => d.page({ page: 0, size: 1 }),
      () => d.page({ page: 1, size: 0 }),
      () => d.virtualize({ size: 1 }),
    ]) {
      expect(call).toThrow(RangeError);
    }
  });
});

describe('transformMany', () => {
  it('removes the same wrappers that it made', () => {
    const list = new SourceList([[1, 2]]);
    const recording = record(list.connect().pipe(d.transformMany((xs) => xs.map((x) => ({ x })))));
    list.clear();
    expect([recording.items, recording.error, recording.changeSets.length]).toEqual([[], undefined, 2]);
  });

  it("follows live rows in order, moves them whole, and emits only a replaced parent's difference", () => {
    const grid = new d.Reactive2DList([[1, 2], [3]]);
    const recording = record(grid.connect().pipe(d.transformMany((row) => row)));
    grid.insertIntoRow(0, 1, [9]);
    grid.move(0, 1);
    expect([recording.items, lastReasons(recording)]).toEqual([
      [3, 1, 9, 2],
      ['move', 'move', 'move'],
    ]);
    grid.set(1, new d.ReactiveList([1, 2]));
    expect(lastChanges(recording)).toEqual([{ reason: 'remove', index: 2, item: 9 }]);
  });
});

describe('transformAsync', () => {
  it.each([0, 1])(
    'ends at the plain result, within its concurrency, whatever order calls settle in (source %i)',
    async (target) => {
      const property = fc.asyncProperty(
        pick,
        fc.array(fc.tuple(edit, pick), { maxLength: 12 }),
        async (seed, steps) => {
          const world = new World(seed);
          const pending = [];
          let most = 0;
          const project = ({ uid, v }) =>
            new Promise(
              (resolve) =>
                (most = Math.max(
                  most,
                  pending.push(() => resolve(`${uid}:${v}`)),
                )),
            );
          const recording = record(
            world.sources[target].source
              .connect()
              .pipe(d.transformAsync(project, { concurrency: 3, onRefresh: true })),
          );
          for (const [one, n] of steps) {
            d.transaction(() => world.apply({ ...one, target }));
            pending.splice(n % 3, 1)[0]?.();
            await settle();
          }
          for (; pending.length > 0; await settle())
            pending
              .splice(0)
              .reverse()
              .forEach((resolve) => resolve());
          const inOrder = (items) => (target === 0 ? items : items.sort());
          expect(inOrder(recording.items)).toEqual(
            inOrder([...world.sources[target].model.values()].map(({ uid, v }) => `${uid}:${v}`)),
          );
          expect(most).toBeLessThanOrEqual(3);
        },
      );
      await fc.assert(property, seeded(40));
    },
  );

  it('aborts a stale call, keeps the old result meanwhile, and completes after the last', async () => {
    const list = new SourceList(['a']);
    const calls = [];
    const recording = record(
      list
        .connect()
        .pipe(d.transformAsync((_, signal) => new Promise((resolve) => calls.push({ signal, resolve })))),
    );
    calls[0].resolve('A');
    await settle();
    list.replaceAt(0, 'b');
    list.replaceAt(0, 'c');
    list.dispose();
    calls[1].resolve('B');
    await settle();
    expect([recording.items, recording.completed, ...calls.map(({ signal }) => signal.aborted)]).toEqual([
      ['A'],
      false,
      false,
      true,
      false,
    ]);
    calls[2].resolve('C');
    await settle();
    expect([lastChanges(recording), recording.completed]).toEqual([
      [{ reason: 'replace', index: 0, item: 'C', previous: 'A' }],
      true,
    ]);
  });

  it('errors on a failure, unless it has a handler', async () => {
    const source = new SourceList(['1', '{']).connect();
    const onError = vi.fn();
    const [strict, lenient] = [{}, { onError }].map((options) =>
      record(source.pipe(d.transformAsync(async (x) => JSON.parse(x), options))),
    );
    await settle();
    expect([strict.error.name, lenient.items, onError.mock.calls[0][1]]).toEqual(['SyntaxError', [1], '{']);
  });
});

describe('transformToTree', () => {
  const treeOf = (cache) => record(cache.connect().pipe(d.transformToTree((x) => x.parent)));

  it('adopts a child that came before its parent, re-parents it, and frees it again', () => {
    const cache = cacheOf({ id: 'c', parent: 'a' }, { id: 'b' });
    const roots = treeOf(cache);
    const child = roots.state.get('c');
    const underB = record(roots.state.get('b').children.connect());
    cache.addOrUpdate({ id: 'a' });
    expect([[...roots.state.keys()], child.parent.key, child.depth, child.parent.children.items]).toEqual([
      ['b', 'a'],
      'a',
      1,
      [child],
    ]);
    cache.addOrUpdate({ id: 'c', parent: 'b' });
    expect([underB.items[0] === child, roots.state.get('a').children.count, child.item.parent]).toEqual([
      true,
      0,
      'b',
    ]);
    cache.remove('b');
    expect([roots.state.get('c') === child, child.parent, underB.items, underB.completed]).toEqual([
      true,
      undefined,
      [],
      true,
    ]);
  });

  it.each([
    [[{ id: 1, parent: 3 }]],
    [[{ id: 7, parent: 7 }]],
    [
      [
        { id: 8, parent: 9 },
        { id: 9, parent: 8 },
      ],
    ],
  ])('names the cycle in %j', (items) => {
    const cache = cacheOf({ id: 1 }, { id: 2, parent: 1 }, { id: 3, parent: 2 });
    const roots = treeOf(cache);
    cache.addOrUpdateMany(items);
    expect(roots.error.message).toMatch(/is its own ancestor, which is a cycle/);
  });

  it.each(['at once', 'parents first', 'children first'])('takes a chain 100,000 deep, %s', (how) => {
    const chain = Array.from({ length: 100_000 }, (_, id) => ({ id, parent: id - 1 }));
    const cache = cacheOf();
    const roots = d.asObservableCache(cache.connect().pipe(d.transformToTree((x) => x.parent)));
    if (how === 'at once') cache.addOrUpdateMany(chain);
    else for (const item of how === 'parents first' ? chain : chain.reverse()) cache.addOrUpdate(item);
    let node = roots.get(0);
    while (node.children.count > 0) [node] = node.children;
    expect([roots.count, node.depth]).toEqual([1, 99_999]);
    roots.dispose();
  });
});

describe('group', () => {
  it('gets one net change when an edit sets a key twice, clears, and does so again', () => {
    const cache = cacheOf();
    const [changes, groups] = [record(cache.connect()), record(cache.connect().pipe(d.group((x) => x.v)))];
    const setTwice = (v) =>
      cache.addOrUpdateMany([
        { id: 1, v },
        { id: 1, v: v + 1 },
      ]);
    cache.edit(() => [setTwice(1), cache.clear(), setTwice(3)]);
    expect([lastChanges(changes), [...groups.state.keys()]]).toEqual([
      [{ reason: 'add', key: 1, item: { id: 1, v: 4 } }],
      [4],
    ]);
  });

  it('gives each group one changeset an edit, and completes it when it goes', () => {
    const list = new SourceList([1, 3, 2]);
    const groups = record(list.connect().pipe(d.group((n) => n % 2)));
    const [even, odd] = [0, 1].map((key) => record(groups.state.get(key).connect()));
    list.edit(() => [list.insert(0, 5), list.remove(2), list.move(1, 2)]);
    expect([odd.items, odd.changeSets.length, even.items, even.completed]).toEqual([[5, 3, 1], 2, [], true]);
    groups.unsubscribe();
    expect(odd.completed).toBe(true);
  });

  it('sorts by a live count with autoRefreshOn', () => {
    const list = new SourceList(['a', 'b']);
    const ranked = record(
      list.connect().pipe(
        d.group((x) => x),
        d.autoRefreshOn((g) => g.countChanged),
        d.sortBy((g) => g.count, 'desc'),
      ),
    );
    list.addRange(['b', 'c', 'c', 'c']);
    expect([ranked.items.map(({ key }) => key), ranked.changeSets.length]).toEqual([['c', 'b', 'a'], 2]);
  });

  it('hands an error to the groups too', () => {
    const list = new SourceList([{ k: 1 }]);
    const groups = record(list.connect().pipe(d.group((x) => x.k)));
    const inner = record(groups.items[0].connect());
    list.add({ k: new Date() });
    expect([groups.error.message, inner.error]).toEqual([expect.stringContaining('getTime'), groups.error]);
  });

  it.each([
    d.addKey((x) => [x]),
    d.distinctValues((x) => [x]),
    d.groupSnapshots((x) => [x]),
    d.leftJoin(cacheOf().connect(), (x) => [x], Array.of),
  ])('refuses an array as a key, as other operators do (%#)', (operator) => {
    expect(record(new SourceList([1]).connect().pipe(operator)).error).toBeInstanceOf(TypeError);
  });
});

describe('joins', () => {
  const label = (task, user) => `${task?.id}/${user?.id}`;

  it('follow a foreign key that changes, and take a match that arrives as a replace', () => {
    const [tasks, users] = [cacheOf({ id: 1, owner: 'a' }), cacheOf({ id: 'a' })];
    const recording = record(tasks.connect().pipe(d.leftJoin(users.connect(), (t) => t.owner, label)));
    tasks.update(1, (task) => void (task.owner = 'b'));
    users.remove('a');
    users.addOrUpdate({ id: 'b' });
    expect(recording.changeSets.slice(1).map(({ changes }) => changes)).toEqual([
      [{ reason: 'replace', key: 1, item: '1/undefined', previous: '1/a' }],
      [{ reason: 'replace', key: 1, item: '1/b', previous: '1/undefined' }],
    ]);
  });

  it('join a cache to itself in one changeset, running select once a row', () => {
    const staff = cacheOf({ id: 1, boss: 2 }, { id: 2, boss: 1 }, { id: 3, boss: null });
    const select = vi.fn(label);
    const recording = record(staff.connect().pipe(d.innerJoin(staff.connect(), (x) => x.boss, select)));
    select.mockClear();
    staff.addOrUpdate({ id: 1, boss: 3 });
    expect([recording.items, recording.changeSets.length, select.mock.calls.length]).toEqual([
      ['1/3', '2/1'],
      2,
      2,
    ]);
  });

  it('keep right rows with a null foreign key in a full join', () => {
    const tasks = cacheOf({ id: 1, owner: null }).connect();
    const joined = record(
      cacheOf({ id: 'a' })
        .connect()
        .pipe(
          d.fullJoinMany(
            tasks,
            (t) => t.owner,
            (user, own) => [user?.id, own.length],
          ),
        ),
    );
    expect(joined.state).toEqual(
      new Map([
        ['a', ['a', 0]],
        [null, [undefined, 1]],
      ]),
    );
  });
});

describe('diagnostics', () => {
  it('count and describe changes', () => {
    const list = new SourceList([1, 2, 3, 4]);
    const lines = [];
    const stats = collect(
      list.connect().pipe(
        d.logChanges('rows', (text) => lines.push(text)),
        d.changeStats(),
      ),
    );
    list.edit(() => [list.move(0, 1), list.replaceAt(0, { a: 1 }), list.removeAt(3), list.refreshAt(1)]);
    list.dispose();
    expect(stats.values.at(-1)).toEqual({
      changeSets: 2,
      adds: 4,
      removes: 1,
      replaces: 1,
      refreshes: 1,
      moves: 1,
      count: 3,
    });
    expect(lines).toEqual([
      '[rows] initial list changeset of 1\n  addRange at 0: 1, 2, 3, and 1 more',
      '[rows] list changeset of 4\n  move from 0 to 1: 1\n  replace at 0: 2 -> {"a":1}\n  remove at 3: 4\n  refresh at 1: 1',
      '[rows] completed',
    ]);
  });
});
