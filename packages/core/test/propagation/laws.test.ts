import * as d from 'deltaset';
import { SourceCache, SourceList, transaction } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect, lastChanges, lastReasons } from '../support/collect.js';
import { randomFrom } from '../support/seeded.js';

const ascending = (a, b) => a - b;
const rows = (count, random = randomFrom(1)) =>
  Array.from({ length: count }, (_, id) => ({ id, v: random(1e9) }));
const byV = (a, b) => a.v - b.v;
const fail = () => {
  throw new Error('boom');
};

describe('law 2: start', () => {
  it('holds back nothing while a control has not emitted', () => {
    const source = new SourceList([2, 1]).connect();
    expect(record(source.pipe(d.filter(rx.NEVER))).changeSets).toEqual([
      { kind: 'list', initial: true, changes: [] },
    ]);
    expect(record(source.pipe(d.sort(rx.NEVER))).items).toEqual([2, 1]);
    expect(record(source.pipe(d.top(rx.NEVER))).changeSets).toHaveLength(1);
  });

  it('starts combine over no streams at once, whatever kind comes later', () => {
    const streams = new SourceList();
    const stream = d.combine('or', streams);
    const [view, sorted] = [
      d.asObservableCache(stream),
      collect(stream.pipe(d.filter(Boolean), d.sort(ascending), d.toCollection())),
    ];
    streams.add(new SourceCache((x) => x, [2, 1]).connect());
    expect([view.get(2), sorted.values]).toEqual([2, [[], [1, 2]]]);
  });

  it('passes on a recorded stream changeset by changeset', () => {
    const list = new SourceList([1]);
    const original = record(list.connect());
    list.add(2);
    list.add(3);
    const replayed = record(
      rx.from(original.changeSets).pipe(
        d.transform((x) => -x),
        d.sort(ascending),
      ),
    );
    expect([replayed.changeSets.length, replayed.items, replayed.completed]).toEqual([3, [-3, -2, -1], true]);
  });
});

describe('law 3: one edit, one changeset', () => {
  it('shows nothing when an item crosses between the branches of a diamond', () => {
    const list = new SourceList([1]);
    const limit = new rx.BehaviorSubject(0);
    const branch = (test) => list.connect().pipe(d.filter(limit.pipe(rx.map((l) => (x) => test(x, l)))));
    const deep = branch((x, l) => x > l).pipe(d.sort(ascending), d.shareChanges(), d.top(5));
    const recording = record(
      d.or(
        deep,
        branch((x, l) => x <= l),
      ),
    );
    transaction(() => limit.next(5));
    expect(recording.changeSets).toHaveLength(1);
  });

  it('waits for a control that is derived from the same source through RxJS operators', () => {
    const list = new SourceList([1, 2]);
    const sizes = () =>
      list.connect().pipe(
        d.shareChanges(),
        d.sort(ascending),
        d.toCollection(),
        rx.map((xs) => xs.length),
      );
    const allButOne = rx.combineLatest([sizes(), rx.of(1)]).pipe(rx.map(([size, less]) => size - less));
    const recording = record(list.connect().pipe(d.top(allButOne)));
    list.insert(0, 0);
    expect([recording.changeSets.length, recording.items]).toEqual([2, [0, 1]]);
  });

  it('waits for a branch that was subscribed again by switchMap', () => {
    const list = new SourceList([1]);
    const again = new rx.BehaviorSubject(0);
    const deep = () => d.or(d.or(list.connect()));
    const recording = record(d.xor(list.connect(), again.pipe(rx.switchMap(deep), d.resync())));
    again.next(1);
    list.add(2);
    expect(recording.changeSets).toHaveLength(1);
  });

  it('has every view up to date before any subscriber runs', () => {
    const list = new SourceList();
    const seen = [];
    list
      .connect()
      .pipe(rx.skip(1))
      .subscribe(() => seen.push(view.items));
    const view = d.asObservableList(d.and(list.connect(), list.connect()));
    list.add(1);
    expect(seen).toEqual([[1]]);
  });
});

describe('law 4: order', () => {
  it('delivers an edit made on the initial changeset after it', () => {
    const list = new SourceList([1]);
    const seen = [];
    d.and(list.connect(), list.connect())
      .pipe(d.toCollection())
      .subscribe((items) => {
        if (items.length === 1) list.add(2);
        seen.push(items);
      });
    expect(seen).toEqual([[1], [1, 2]]);
  });

  it('lets a long loop end by itself, and a subscriber make any number of edits', () => {
    const [list, other] = [new SourceList(), new SourceList()];
    list.countChanged.subscribe((count) => count > 0 && count < 99_000 && list.add(0));
    list.countChanged.pipe(rx.skip(1), rx.take(1)).subscribe(() => {
      for (let i = 0; i < 150_000; i++) other.add(i);
    });
    list.add(0);
    expect([list.count, other.count]).toEqual([99_000, 150_000]);
  });

  it('cuts an endless loop, with sources and views in step', () => {
    const list = new SourceList([0]);
    const view = d.asObservableList(list.connect());
    const loop = list
      .connect()
      .pipe(rx.skip(1))
      .subscribe(() => list.replaceAt(0, list.at(0) + 1));
    expect(() => list.replaceAt(0, 1)).toThrow(d.ChangeSetError);
    expect(view.items).toEqual(list.items);
    loop.unsubscribe();
    list.add(-1);
    expect(view.at(1)).toBe(-1);
  });

  it('cuts an endless loop through a control stream', () => {
    const size = new rx.BehaviorSubject(0);
    let error;
    new SourceList([1])
      .connect()
      .pipe(d.top(size), rx.skip(1))
      .subscribe({
        next: () => size.next(1 - size.value),
        error: (reason) => (error = reason),
      });
    size.next(1);
    expect(error.message).toMatch(/feedback loop/);
  });
});

describe('law 5: all or nothing', () => {
  it('puts every source back, emits nothing and rethrows', () => {
    const [list, cache] = [new SourceList([1]), new SourceCache((x) => x, [1])];
    const recordings = [record(list.connect()), record(cache.connect())];
    expect(() => list.edit(() => [list.clear(), cache.edit(() => cache.remove(1)), fail()])).toThrow('boom');
    expect([list.items, cache.items, ...recordings.map((r) => r.changeSets.length)]).toEqual([
      [1],
      [1],
      1,
      1,
    ]);
  });

  it('takes back a removeWhere whose predicate throws', () => {
    for (const source of [new SourceList([1, 2]), new SourceCache((x) => x, [1, 2])]) {
      expect(() => source.removeWhere((x) => x === 1 || fail())).toThrow('boom');
      expect(source.items).toEqual([1, 2]);
    }
  });
});

describe('law 6: errors stay local', () => {
  it('errors a diamond without showing its other half', () => {
    const list = new SourceList();
    const broken = list.connect().pipe(d.transform(fail), d.shareChanges());
    const [diamond, other] = [record(d.or(list.connect(), broken)), record(list.connect())];
    list.add(1);
    list.add(2);
    expect([diamond.changeSets.length, diamond.error.message, other.items]).toEqual([1, 'boom', [1, 2]]);
  });

  it('keeps the last value of a control that completes, and fails with one that fails', () => {
    const list = new SourceList([1, 2]);
    const size = new rx.Subject();
    const [kept, failed] = [
      record(list.connect().pipe(d.top(rx.of(1)))),
      record(list.connect().pipe(d.top(size))),
    ];
    list.insert(0, 0);
    size.next(-1);
    expect([kept.items, kept.completed]).toEqual([[0], false]);
    expect(failed.error).toEqual(new RangeError('top(size): size must be an integer of 0 or more, got -1'));
  });

  it('goes on when a subscriber throws', async () => {
    const unhandled = new Promise((resolve) => (rx.config.onUnhandledError = resolve));
    const list = new SourceList();
    list.connect().pipe(rx.skip(1)).subscribe(fail);
    const other = record(list.connect());
    list.add(1);
    expect([other.items, (await unhandled).message]).toEqual([[1], 'boom']);
    rx.config.onUnhandledError = null;
  });
});

describe('law 7: identity', () => {
  it('keeps the row when only its rank changes', () => {
    const cache = new SourceCache(
      (x) => x.id,
      [1, 2, 3].map((id) => ({ id, v: id })),
    );
    const views = [d.sort(byV), d.top(3, byV), d.sortBy((x) => x.v)].map((op) =>
      record(cache.connect().pipe(op)),
    );
    cache.addOrUpdate({ id: 1, v: 9 });
    expect(views.map(lastReasons)).toEqual(Array(3).fill(['replace', 'move']));
    cache.addOrUpdate({ id: 1, v: 10 });
    expect(views.map(lastReasons)).toEqual(Array(3).fill(['replace']));
  });

  it('re-sorts by moves alone', () => {
    const order = new rx.BehaviorSubject(ascending);
    const recording = record(new SourceList([...Array(50).keys()]).connect().pipe(d.sort(order)));
    order.next((a, b) => b - a);
    expect(lastReasons(recording)).toEqual(Array(49).fill('move'));
  });

  it('replaces an item that fails a filter only in the middle of an edit', () => {
    const list = new SourceList([2]);
    const recording = record(list.connect().pipe(d.filter((x) => x % 2 === 0)));
    list.edit(() => [list.replaceAt(0, 3), list.replaceAt(0, 4)]);
    expect(lastChanges(recording)).toEqual([{ reason: 'replace', index: 0, item: 4, previous: 2 }]);
  });

  it("breaks a cache's ties by order of arrival, which a replace keeps", () => {
    const cache = new SourceCache((x) => x[0], ['c1', 'a1']);
    const views = [d.sort(() => 0), d.top(3, () => 0)].map((op) => record(cache.connect().pipe(op)));
    cache.addOrUpdateMany(['b1', 'c2']);
    cache.remove('a');
    cache.addOrUpdate('a2');
    expect(views.map((view) => view.items)).toEqual(Array(2).fill(['c2', 'b1', 'a2']));
  });
});

describe('law 8: mutable items', () => {
  it('keeps sortBy right when items are refreshed one by one', () => {
    const items = rows(200);
    const cache = new SourceCache((x) => x.id, items);
    const recording = record(cache.connect().pipe(d.sortBy((x) => x.v)));
    for (const item of items) item.v = (item.v * 7) % 1009;
    for (const item of items) cache.refresh(item.id);
    expect(recording.items).toEqual([...items].sort(byV));
  });

  it('refreshes a mutated item that crosses between the inputs of a union', () => {
    const cache = new SourceCache(
      (x) => x.id,
      [
        { id: 1, v: 1 },
        { id: 2, v: 2 },
      ],
    );
    const half = (test) => cache.connect().pipe(d.filter(test));
    const recording = record(
      d
        .or(
          half((x) => x.v < 5),
          half((x) => x.v >= 5),
        )
        .pipe(d.sort(byV)),
    );
    cache.get(1).v = 9;
    cache.refresh(1);
    expect(recording.items.map(({ id }) => id)).toEqual([2, 1]);
  });

  it.each([
    ['as it is', rx.identity],
    ['in a wrapper that is kept', d.transform((item) => (item.wrapper ??= Object.create(item)))],
  ])('refreshes a mutated item that moves to another cache in the same edit, %s', (_, wrap) => {
    const item = { id: 1, v: 1 };
    const [from, to] = [new SourceCache((x) => x.id, [item]), new SourceCache((x) => x.id)];
    const small = record(
      d.or(from.connect().pipe(wrap), to.connect().pipe(wrap)).pipe(d.filter((x) => x.v < 5)),
    );
    transaction(() => [from.remove(1), to.addOrUpdate(item), (item.v = 9), to.refresh(1)]);
    expect([small.items, small.error]).toEqual([[], undefined]);
  });

  it('loses and repeats nothing under a bad comparer', () => {
    const random = randomFrom(3);
    const comparer = () => [NaN, -1, 1, 0][random(4)];
    const cache = new SourceCache((x) => x.id, rows(300));
    const [all, some] = [d.sort(comparer), d.top(20, comparer)].map((op) => record(cache.connect().pipe(op)));
    for (let i = 0; i < 600; i++) {
      if (i % 3) cache.addOrUpdate({ id: random(400), v: i });
      else cache.removeMany([random(400), random(400)]);
    }
    expect([new Set(all.items), all.items.length]).toEqual([new Set(cache), cache.count]);
    expect(new Set(some.items.filter((item) => cache.get(item.id) === item)).size).toBe(20);
  });

  const laterOperators = {
    transform: [d.transform((x) => x)],
    filter: [d.filter(() => true)],
    'a tied sort': [d.sort(() => 0)],
    'a window': [d.virtualize({ offset: 0, size: 99 })],
    group: [d.group((x) => x.id % 2), d.mergeManyChanges((group) => group.connect())],
  };
  it.each(Object.keys(laterOperators))('nor does %s after a bad comparer, in large edits too', (name) => {
    const random = randomFrom(4);
    const item = (id) => ({ id, v: random(3) ? random(50) : NaN });
    const byId = (items) => [...items].sort((a, b) => a.id - b.id);
    const cache = new SourceCache((x) => x.id, rows(40));
    const views = [byV, () => random(3) - 1].map((comparer) =>
      record(cache.connect().pipe(d.sort(comparer), ...laterOperators[name])),
    );
    for (let i = 0; i < 100; i++) {
      cache.addOrUpdateMany(Array.from({ length: [1, 3, 30][random(3)] }, () => item(random(40))));
      for (const { error, items } of views) expect([error, byId(items)]).toEqual([undefined, byId(cache)]);
    }
  });
});

describe('law 9: cost', () => {
  it.each([
    ['sort', (comparer) => d.sort(comparer)],
    ['top', (comparer) => d.top(10, comparer)],
  ])('%s compares O(log n) times a change', (_, operator) => {
    const comparer = vi.fn(byV);
    const cache = new SourceCache((x) => x.id, rows(8192));
    const view = d.asObservableList(cache.connect().pipe(operator(comparer)));
    for (let i = 0; i < 2000; i++) {
      comparer.mockClear();
      if (i % 2) cache.remove(view.at(0).id);
      else cache.addOrUpdate({ id: i, v: i * 400_000 });
      expect(comparer.mock.calls.length).toBeLessThan(6 * 13);
    }
  });

  it('loads top with O(n) comparisons', () => {
    let calls = 0;
    record(new SourceList(rows(20_000)).connect().pipe(d.top(10, (a, b) => (calls++, byV(a, b)))));
    expect(calls).toBeLessThan(3 * 20_000);
  });

  it('takes a million items at once', () => {
    const [list, array] = [new SourceList(), []];
    list
      .connect()
      .pipe(
        d.filter((x) => x > 0),
        d.transform((x) => -x),
        d.sort(ascending),
        d.bind(array),
      )
      .subscribe();
    list.addRange(Array(1_000_001).keys());
    expect([array.length, array[0]]).toEqual([1_000_000, -1_000_000]);
    list.clear();
    expect(array).toEqual([]);
  });
});

describe('law 10: misuse is named', () => {
  it('accepts changesets that name copies of the items', () => {
    const list = new SourceList([{ n: { deep: 1 } }, { n: 2 }]);
    const view = d.asObservableList(
      list.connect().pipe(
        rx.map((changeSet) => structuredClone(changeSet)),
        d.filter(Boolean),
      ),
    );
    list.move(0, 1);
    list.removeAt(1);
    expect([view.items, view.error]).toEqual([[{ n: 2 }], undefined]);
  });

  it('names a dropped changeset even when the next index is in range', () => {
    const list = new SourceList([{ n: 1 }, { n: 2 }, { n: 3 }]);
    const result = collect(
      list.connect().pipe(
        rx.filter((_, i) => i !== 1),
        d.toCollection(),
      ),
    );
    list.removeAt(0);
    list.removeAt(0);
    expect(result.error.message).toMatch(/batch/);
  });

  it('is cured by resync after retry', () => {
    const list = new SourceList([1, 2]);
    const drop = new rx.Subject();
    const reconnect = new rx.Subject();
    const flaky = rx
      .merge(list.connect(), drop.pipe(rx.map(fail)))
      .pipe(rx.retry({ delay: () => reconnect }));
    const recording = record(flaky.pipe(d.resync()));
    drop.next();
    list.replaceAt(0, 3);
    reconnect.next();
    expect(lastChanges(recording)).toEqual([
      { reason: 'remove', index: 0, item: 1 },
      { reason: 'add', index: 0, item: 3 },
    ]);
  });
});
