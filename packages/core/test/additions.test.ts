import { inspect } from 'node:util';
import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collect } from './support/collect.js';

const self = (x) => x;
const offers = (...prices) =>
  new SourceCache(
    (x) => x.id,
    prices.map((price, id) => ({ id, price })),
  );
const prices = (items) => items.map(({ price }) => price);

describe('combineValues', () => {
  it('gives one value an edit, in which all agree', () => {
    const list = new SourceList([2]);
    const values = collect(
      d.combineValues({ sum: list.connect().pipe(d.sortBy(self), d.sum(self)), count: list.countChanged }),
    );
    list.add(2);
    list.move(0, 1);
    list.dispose();
    expect([values.values, values.completed]).toEqual([
      [
        { sum: 2, count: 1 },
        { sum: 4, count: 2 },
      ],
      true,
    ]);
  });
});

describe('populateInto', () => {
  it("leaves a list's other content, whoever moves it", () => {
    const [a, b, target] = [new SourceList(['a']), new SourceList(['b']), new SourceList(['own'])];
    for (const source of [a, b]) source.connect().pipe(d.populateInto(target)).subscribe();
    target.move(0, 2);
    a.edit(() => [a.replaceAt(0, 'A'), a.add('c')]);
    b.clear();
    expect(target.items).toEqual(['A', 'own', 'c']);
  });

  it('gives a key of a cache back to the stream that still holds it', () => {
    const [a, b, target] = [offers(1, 2), offers(3), offers(0, 0, 0)];
    for (const source of [a, b]) source.connect().pipe(d.populateInto(target)).subscribe();
    expect(prices(target.items)).toEqual([3, 2, 0]);
    b.clear();
    a.remove(1);
    expect(prices(target.items)).toEqual([1, 0]);
  });
});

describe('a comparer for merged caches', () => {
  const cheapest = d.ascending((x) => x.price);
  it.each([
    ['mergeChanges', (a, b) => d.mergeChanges(a.connect(), b.connect(), cheapest)],
    [
      'mergeManyChanges',
      (...markets) => new SourceList(markets).connect().pipe(d.mergeManyChanges(self, cheapest)),
    ],
  ])('says which item wins a key in %s', (_, merge) => {
    const [a, b] = [offers(5, 1), offers(3, 2)];
    const best = record(merge(a, b));
    const seen = [() => {}, () => ((a.get(0).price = 2), a.refresh(0)), () => a.remove(1)].map(
      (edit) => (edit(), prices(best.items)),
    );
    expect(seen).toEqual([
      [3, 1],
      [2, 1],
      [2, 2],
    ]);
  });

  it('is refused for lists', () => {
    expect(record(d.mergeChanges(new SourceList([1]).connect(), cheapest)).error.message).toMatch(
      /lists have no keys/,
    );
  });
});

it("a cache's group has get, has and watch", () => {
  const cache = offers(1, 1, 2);
  const [cheap] = record(cache.connect().pipe(d.group((x) => x.price))).items;
  const watched = collect(cheap.watch(1));
  expect([cheap.get(0), cheap.has(2)]).toEqual([cache.get(0), false]);
  cache.addOrUpdate({ id: 1, price: 2 });
  cache.remove(0);
  expect([watched.values, watched.completed]).toEqual([[{ id: 1, price: 1 }, undefined], true]);
});

it('transform gives the key and the previous item only when asked', () => {
  const cache = offers(1);
  const [plain, full] = [{}, { withContext: true }].map((options) =>
    record(cache.connect().pipe(d.transform((...all) => all.slice(1), options))),
  );
  expect(full.items).toEqual([[{ key: 0, previous: undefined }]]);
  cache.addOrUpdate({ id: 0, price: 2 });
  expect([plain.items, full.items]).toEqual([[[]], [[{ key: 0, previous: { id: 0, price: 1 } }]]]);
});

it('switchChanges takes collections', () => {
  expect(record(rx.of(new SourceList([1]), new d.ReactiveList([2])).pipe(d.switchChanges())).items).toEqual([
    2,
  ]);
});

it('batchIf takes its longest wait in an object too', () => {
  const [list, scheduler] = [new SourceList(), new rx.VirtualTimeScheduler()];
  const held = record(
    list.connect().pipe(d.batchIf(new rx.BehaviorSubject(true), { maxWait: 5, scheduler })),
  );
  list.add(1);
  expect(held.items).toEqual([]);
  scheduler.flush();
  expect([held.items, scheduler.now()]).toEqual([[1], 5]);
});

it('beforeReplaced shows both items, and the old state', () => {
  const [list, seen] = [new d.ReactiveList(['a']), []];
  list.beforeReplaced.subscribe((pairs) => seen.push(pairs, list.items));
  list.set(0, 'b');
  expect(seen).toEqual([[{ item: 'b', previous: 'a' }], ['a']]);
});

it('removeWhere says how many it removed', () => {
  const sources = [
    new SourceList([1, 2, 3]),
    new SourceCache(self, [1, 2, 3]),
    new d.ReactiveList([1, 2, 3]),
  ];
  expect(sources.map((source) => source.removeWhere((n) => n > 1))).toEqual([2, 2, 2]);
});

describe('one signal for all items', () => {
  it.each([
    ['autoRefreshOn(signal)', (signal) => d.autoRefreshOn(signal)],
    ['autoRefreshOn(() => signal)', (signal) => d.autoRefreshOn(() => signal)],
    ['a test of each item', (signal) => d.autoRefreshOn((n) => signal.pipe(rx.filter(() => n < 3)))],
    [
      'transformOn',
      (signal) =>
        d.transformOn((n) =>
          signal.pipe(
            rx.map((by) => n + by),
            rx.startWith(n),
          ),
        ),
    ],
    ['filterOn', (signal) => d.filterOn(() => signal.pipe(rx.map((by) => by % 2 === 1)))],
  ])('is one changeset: %s', (_, operator) => {
    const [list, signal] = [new SourceList([1, 2]), new rx.Subject()];
    const recording = record(
      list.connect().pipe(
        operator(signal),
        d.transform((n) => ({ n }), { onRefresh: true }),
      ),
    );
    const counts = [() => {}, () => list.add(3), () => list.removeRange(1, 2)].map((edit, i) => {
      edit();
      const before = recording.changeSets.length;
      signal.next(i + 1);
      return recording.changeSets.length - before;
    });
    recording.unsubscribe();
    expect([counts, recording.error, signal.observed]).toEqual([[1, 1, 1], undefined, false]);
  });
});

describe('a window', () => {
  it.each([
    ['transform', d.transform(self)],
    ['resync', d.resync()],
    ['switchChanges', (stream) => rx.of(stream).pipe(d.switchChanges())],
    ['shareChanges', d.shareChanges()],
    ['batch', d.batch(0, { maxCount: 1, scheduler: rx.queueScheduler })],
    ['an RxJS operator', rx.map(self)],
  ])('survives %s, with no change of rows too', (_, operator) => {
    const list = new SourceList([1, 2, 3]);
    const stream = list.connect().pipe(d.page({ page: 1, size: 2 }), operator);
    const [windows, recording] = [collect(stream.pipe(d.toWindow())), record(stream)];
    list.addRange([4, 5]);
    list.removeAt(0);
    const window = (total, pageCount) => ({ offset: 0, size: 2, page: 1, total, pageCount });
    expect(windows.values).toEqual([
      { items: [1, 2], ...window(3, 2) },
      { items: [1, 2], ...window(5, 3) },
      { items: [2, 3], ...window(4, 2) },
    ]);
    expect([recording.error, recording.changeSets.map((each) => each.window.total)]).toEqual([
      undefined,
      [3, 5, 4],
    ]);
  });
});

describe("Node's console", () => {
  it('prints sources, views and groups as their items', () => {
    const cache = new d.SourceCache((x) => x.id, [{ id: 1 }]);
    const groups = d.asObservableCache(cache.connect().pipe(d.group(() => 'all')));
    const printed = [new d.SourceList([1, 2]), cache, groups, new d.Reactive2DList([[1]])].map((it) =>
      inspect(it),
    );
    expect(printed).toEqual([
      'SourceList(2) [ 1, 2 ]',
      'SourceCache(1) [ { id: 1 } ]',
      "CacheView(1) [ LiveGroup(1) 'all' [ { id: 1 } ] ]",
      'Reactive2DList(1) [ ReactiveList(1) [ 1 ] ]',
    ]);
  });

  it('prints an item that leads back to its source', () => {
    const list = new d.SourceList();
    list.add({ list });
    expect(inspect(list, { depth: null })).toBe('SourceList(1) [ { list: [Circular] } ]');
  });
});
