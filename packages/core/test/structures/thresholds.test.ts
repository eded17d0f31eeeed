import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import { BehaviorSubject } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Column, IntColumn } from '../../src/structures/column.js';
import { CountedTree } from '../../src/structures/counted-tree.js';
import { SteadyMap, valuesOf } from '../../src/structures/steady-map.js';
import { bytesHeldBy } from '../support/collect.js';
import { randomFrom } from '../support/seeded.js';

afterEach(() => vi.restoreAllMocks());

const range = (length) => Array.from({ length }, (_, id) => ({ id, v: id }));
const cacheOf = (items) => new SourceCache((x) => x.id, items);
const byV = (a, b) => a.v - b.v;

/** The total length of what a method gives during an action. */
function lengthGivenBy(prototype, method, action) {
  const spy = vi.spyOn(prototype, method);
  action();
  const total = spy.mock.results.reduce((sum, { value }) => sum + value.length, 0);
  spy.mockRestore();
  return total;
}

describe('a small view of a large order', () => {
  it.each([2, 8, 9, 10, 30])('takes a batch of %i without a walk along that order', (count) => {
    const cache = cacheOf(range(30_000));
    const few = cache.connect().pipe(
      d.sort(byV),
      d.filter((x) => x.id % 1000 === 0),
    );
    const views = [few, few.pipe(d.transform((x) => x))].map((stream) => record(stream));
    const batch = range(count).map(({ id }) => ({ id: 1000 * id, v: 1e6 - id }));
    expect(lengthGivenBy(CountedTree.prototype, 'slice', () => cache.addOrUpdateMany(batch))).toBeLessThan(
      300,
    );
    const expected = cache.items.filter((x) => x.id % 1000 === 0).sort(byV);
    expect(views.map(({ items }) => items)).toEqual([expected, expected]);
  });
});

it("a window whose size flips across that of a short one reads its list's order at most once more", () => {
  const [list, size] = [new SourceList(range(30_000)), new BehaviorSubject(256)];
  const view = record(list.connect().pipe(d.top(size)));
  const flip = () => range(20).forEach(({ id }) => size.next(257 - (id % 2)));
  expect(lengthGivenBy(CountedTree.prototype, 'slice', flip)).toBeLessThan(2 * 30_000);
  expect(view.items).toEqual(list.items.slice(0, 256));
});

describe.each([Column, IntColumn])('%o', (Kind) => {
  it.each([2, 3, 4, 5, 6, 8, 12, 16, 20, 24, 32])(
    'is rebuilt O(log n) times while two rows in each %i pairs come',
    (gap) => {
      const [column, forms] = [new Kind(), new Set()];
      for (let row = 64; row < 60_000; row++) {
        if ((row % (2 * gap)) >> 1 === gap >> 1) column.set(row, 1);
        forms.add(column.array ?? column.sparse);
      }
      expect(forms.size).toBeLessThan(40);
    },
  );

  it('is seldom rebuilt while rows come and go at any density', () => {
    for (let gap = 1; gap < 40; gap++) {
      const [column, forms] = [new Kind(), new Set()];
      for (let n = 0; n < 2000; n++) column.set(n * gap, 1);
      for (let n = 2000; n < 3000; n++) {
        for (const value of [1, new Kind().get(0), 1]) {
          column.set(n * gap, value);
          forms.add(column.array ?? column.sparse);
        }
      }
      expect(forms.size).toBeLessThan(6);
    }
  });
});

it.each(['list', 'cache'])('the first add to a large %s copies no column', (kind) => {
  const source = kind === 'list' ? new SourceList(range(30_000)) : cacheOf(range(30_000));
  record(
    source.connect().pipe(
      d.filter((x) => x.id % 4 > 0),
      d.transform((x) => x),
      d.sort(byV),
      d.top(50),
    ),
  );
  const add = () => source[kind === 'list' ? 'add' : 'addOrUpdate']({ id: 30_001, v: 5 });
  const allocated = () =>
    lengthGivenBy(IntColumn.prototype, 'allocate', () =>
      expect(lengthGivenBy(Column.prototype, 'allocate', add)).toBeLessThan(1000),
    );
  expect(allocated()).toBeLessThan(1000);
});

describe('SteadyMap', () => {
  it('behaves as a Map, small and large', () => {
    const [random, map, model] = [randomFrom(1), new SteadyMap(), new Map()];
    for (const [keys, share] of [
      [20, 50],
      [3000, 80],
      [3000, 50],
      [3000, 0],
      [400, 70],
    ]) {
      for (let step = 0; step < 20_000; step++) {
        const [key, value] = [random(keys), random(3) ? step : undefined];
        if (random(100) < share) [map, model].forEach((each) => each.set(key, value));
        else if (map.delete(key) !== model.delete(key)) expect.fail(`delete(${key})`);
        if (map.has(key) !== model.has(key) || map.get(key) !== model.get(key)) expect.fail(`key ${key}`);
      }
      expect([map.size, valuesOf(map).sort()]).toEqual([model.size, [...model.values()].sort()]);
      expect(map.entries.size).toBeLessThanOrEqual((8 / 7) * model.size);
    }
  });

  it.each([
    [
      'a sparse column',
      (s) =>
        s.pipe(
          d.filter((x) => x.id % 10 === 0),
          d.sort(byV),
        ),
    ],
    ['group', (s) => s.pipe(d.group((x) => x.id))],
    ['groupedRows', (s) => s.pipe(d.groupedRows({ by: [(x) => x.id] }), d.count())],
    ['distinctValues', (s) => s.pipe(d.distinctValues((x) => x.id))],
    ['keys that are no small integers', (s) => s.pipe(d.changeKey((x) => x.id + 0.5))],
    [
      'a join',
      (s) =>
        s.pipe(
          d.leftJoin(
            cacheOf([]).connect(),
            (x) => x.id,
            (x) => x,
          ),
        ),
    ],
    ['or', (s) => d.or(s, s)],
    ['resync', (s) => s.pipe(d.resync())],
    ['disposeMany', (s) => s.pipe(d.disposeMany())],
    ['transformToTree', (s) => s.pipe(d.transformToTree((x) => (x.id === 1 ? null : 1)))],
  ])('spares %s from deleting one hot key of a large Map again and again', (_, build) => {
    const cache = cacheOf(range(10_000));
    const hot = cache.get(5000);
    let error;
    build(cache.connect()).subscribe({ error: (thrown) => (error = thrown) });
    const deleting = vi.spyOn(Map.prototype, 'delete');
    for (let i = 0; i < 100; i++) {
      cache.remove(hot.id);
      cache.addOrUpdate(hot);
    }
    const large = deleting.mock.contexts.filter((map) => map.size > 500).length;
    expect([error, large]).toEqual([undefined, 0]);
  });
});

it('treeRows adds a leaf without a look at the roots that are their own parents', () => {
  const cache = cacheOf(range(5000));
  const rows = record(cache.connect().pipe(d.treeRows({ parentKeyOf: (x) => x.v })));
  const reads = vi.spyOn(Column.prototype, 'get');
  cache.addOrUpdate({ id: 5000, v: 7 });
  expect(reads.mock.calls.length).toBeLessThan(1000);
  expect(rows.items.slice(7, 10).map(({ key, depth }) => [key, depth])).toEqual([
    [7, 0],
    [5000, 1],
    [8, 0],
  ]);
});

describe('a cache whose notifications are suppressed', () => {
  const comeAndGo = (cache, id) => (cache.addOrUpdate({ id }), cache.remove(id));
  const rollBack = (cache, id) =>
    expect(() => cache.edit(() => (cache.addOrUpdate({ id }), cache.update(-5, () => {})))).toThrow();

  it.each([
    ['keys come and go after an undo', comeAndGo],
    ['adds are rolled back', rollBack],
    ['adds are undone', (cache, id, history) => (cache.addOrUpdate({ id }), history.undo())],
  ])('holds steady memory while %s', (_, churn) => {
    const held = bytesHeldBy(() => {
      const cache = cacheOf([]);
      const [history, view] = [d.undoHistory(cache), record(cache.connect())];
      cache.addOrUpdate({ id: -1 });
      cache.addOrUpdate({ id: -2 });
      const quiet = cache.suppressChangeNotifications();
      history.undo();
      for (let id = 0; id < 40_000; id++) churn(cache, id, history);
      return { cache, view, quiet };
    });
    expect(held).toBeLessThan(1_500_000);
  });

  it.each([1, 2])('can be undone afterwards, with %i histories', (count) => {
    const cache = cacheOf([]);
    const [history, ...others] = range(count).map(() => d.undoHistory(cache));
    const view = record(cache.connect());
    cache.addOrUpdate({ id: -1 });
    const quiet = cache.suppressChangeNotifications();
    cache.addOrUpdate({ id: -2 });
    history.undo();
    history.redo();
    for (let id = 0; id < 3000; id++) comeAndGo(cache, id);
    cache.addOrUpdate({ id: -3 });
    quiet.dispose();
    expect([...view.state.keys()]).toEqual([-1, -2, -3]);
    (others[0] ?? history).undo();
    expect([...view.state.keys()]).toEqual(count === 1 ? [-1, -2] : [-1]);
  });
});
