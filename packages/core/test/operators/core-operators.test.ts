import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect, lastChanges, lastReasons } from '../support/collect.js';
import { offers } from '../support/offers.js';

describe('bad arguments', () => {
  it.each([
    [() => d.top(-1), RangeError, 'top(size): size must be an integer of 0 or more, got -1'],
    [() => d.top(1.5), RangeError, 'got 1.5'],
    [() => d.top(1, 'name'), TypeError, 'comparer must be a function'],
    [() => d.filter(undefined), TypeError, 'predicate must be a function'],
    [() => d.sortBy((x) => x, 'up'), TypeError, 'one of asc, desc'],
    [() => d.and(new SourceList()), TypeError, 'source.connect()'],
    [() => d.combine('nand', new SourceList()), TypeError, 'one of and, or, except, xor'],
    [() => d.combine('or', []), TypeError, 'must be a live list'],
    [() => d.bind({}), TypeError, 'must be an array'],
    [() => d.asObservableList(new SourceList()), TypeError, 'source.connect()'],
  ])('fail at the call: %s', (call, type, message) => {
    expect(call).toThrow(type);
    expect(call).toThrow(message);
  });

  it('error the stream when only the stream can show them', () => {
    const [list, cache] = [new SourceList([1]).connect(), new SourceCache((x) => x, [1]).connect()];
    expect(record(cache.pipe(d.top(1))).error.message).toMatch(/needs a comparer/);
    expect(record(d.or(list, cache)).error.message).toMatch(/expected a list stream, got a cache/);
    expect(record(rx.of([1]).pipe(d.filter(Boolean))).error.message).toMatch(/expected a changeset/);
  });
});

describe('comparers', () => {
  it('put null, undefined and NaN last in both directions', () => {
    const source = new SourceList([null, 2, NaN, -1, undefined, 0]).connect();
    const sorted = (operator) => record(source.pipe(operator)).items;
    const self = (x) => x;
    for (const operator of [d.sortBy(self), d.sort(d.ascending(self))]) {
      expect(sorted(operator)).toEqual([-1, 0, 2, null, NaN, undefined]);
    }
    for (const operator of [d.sortBy(self, 'desc'), d.sort(d.descending(self))]) {
      expect(sorted(operator)).toEqual([2, 0, -1, null, NaN, undefined]);
    }
  });

  it('chain, and order Dates by time', () => {
    const order = d.compareBy(
      d.descending(([time]) => new Date(time)),
      d.ascending(([, name]) => name),
    );
    expect(
      [
        [NaN, 'a'],
        [1, 'b'],
        [2, 'c'],
        [1, 'a'],
      ].sort(order),
    ).toEqual([
      [2, 'c'],
      [1, 'a'],
      [1, 'b'],
      [NaN, 'a'],
    ]);
  });
});

describe('transform', () => {
  it('runs once an add or replace, and passes a refresh on', () => {
    const list = new SourceList([1, 2]);
    const project = vi.fn((n) => ({ n }));
    const recording = record(list.connect().pipe(d.transform(project)));
    list.move(0, 1);
    list.replaceAt(0, 3);
    list.refreshAt(0);
    expect([project.mock.calls, lastReasons(recording)]).toEqual([[[1], [2], [3]], ['refresh']]);
  });

  it('patches the existing result with update', () => {
    const cache = new SourceCache((x) => x[0], ['a1']);
    const update = (row, text) => (row.text = text);
    const recording = record(cache.connect().pipe(d.transform((text) => ({ text }), { update })));
    const [row] = recording.items;
    cache.addOrUpdate('a2');
    expect([recording.items[0] === row, row.text, lastReasons(recording)]).toEqual([true, 'a2', ['refresh']]);
  });

  it('hands a failure to onError, and leaves the item out until it changes', () => {
    const list = new SourceList(['1', '2']);
    const onError = vi.fn();
    const recording = record(list.connect().pipe(d.transform(JSON.parse, { onError })));
    list.replaceAt(0, '{');
    list.addRange(Array(20).fill('0'));
    list.removeRange(2, 20);
    expect([recording.items, onError.mock.calls]).toEqual([[2], [[expect.any(SyntaxError), '{']]]);
    list.replaceAt(0, '3');
    expect(recording.items).toEqual([3, 2]);
  });
});

describe('set operations', () => {
  it('list items in order of qualifying', () => {
    const [a, b] = [new SourceList([1, 2, 3, 3]), new SourceList()];
    const both = record(d.and(a.connect(), b.connect()));
    [3, 1, 2].forEach((x) => b.add(x));
    a.remove(3);
    b.remove(1);
    b.add(1);
    expect(both.items).toEqual([3, 2, 1]);
  });

  it('emit nothing when an item passes from one input to another', () => {
    const item = { id: 1 };
    const [a, b] = [new SourceCache((x) => x.id, [item]), new SourceCache((x) => x.id)];
    const either = record(d.or(a.connect(), b.connect()));
    d.transaction(() => [a.remove(1), b.addOrUpdate(item)]);
    expect(either.changeSets).toHaveLength(1);
  });
});

describe('switchChanges', () => {
  it('keeps the old content until a slow inner stream starts, and lets go of the old stream', () => {
    const [outer, slow] = [new rx.Subject(), new rx.Subject()];
    const first = new SourceList([1, 2]);
    const recording = record(outer.pipe(d.switchChanges()));
    outer.next(first.connect());
    outer.next(slow.pipe(rx.switchMap(() => new SourceList([2]).connect())));
    first.add(3);
    expect(recording.items).toEqual([1, 2]);
    slow.next();
    expect(lastChanges(recording)).toEqual([{ reason: 'remove', index: 0, item: 1 }]);
  });
});

describe('resync', () => {
  it('keeps equal items across a restart, and names them in later changes', () => {
    const cache = new SourceCache((x) => x.id, [{ id: 1, seen: 0 }]);
    const restart = new rx.BehaviorSubject(0);
    const copies = restart.pipe(
      rx.switchMap(() => cache.connect()),
      rx.map((changeSet) => structuredClone(changeSet)),
    );
    const recording = record(copies.pipe(d.resync({ equals: (a, b) => a.id === b.id })));
    cache.get(1).seen = 1;
    restart.next(1);
    expect(recording.changeSets).toHaveLength(1);
    cache.remove(1);
    expect([recording.items, recording.error]).toEqual([[], undefined]);
  });
});

describe('shareChanges', () => {
  it('runs upstream once, and again after everyone has left', () => {
    const list = new SourceList([1]);
    const project = vi.fn((x) => x);
    const shared = list.connect().pipe(d.transform(project), d.shareChanges());
    const first = record(shared);
    list.add(2);
    const second = record(shared);
    expect([second.items, project.mock.calls.length]).toEqual([[1, 2], 2]);
    [first, second].forEach((recording) => recording.unsubscribe());
    list.add(3);
    expect(project).toHaveBeenCalledTimes(2);
    expect(record(shared).items).toEqual([1, 2, 3]);
  });
});

describe('bind', () => {
  it("replaces a source's content, and keeps it equal", () => {
    const source = new SourceList(['a1', 'b1']);
    const [list, cache] = [new SourceList(['old']), new SourceCache((x) => x[0], ['old'])];
    source.connect().pipe(d.bind(list), d.bind(cache)).subscribe();
    source.replaceAt(0, 'a2');
    source.add('b2');
    expect([list.items, cache.items]).toEqual([
      ['a2', 'b1', 'b2'],
      ['a2', 'b2'],
    ]);
    source.removeAt(2);
    expect(cache.items).toEqual(['a2', 'b1']);
  });

  it('puts a cache into an array in order of arrival', () => {
    const cache = new SourceCache((x) => x[0], ['b1', 'a1']);
    const array = [];
    cache.connect().pipe(d.bind(array)).subscribe();
    cache.addOrUpdateMany(['c1', 'b2']);
    expect(array).toEqual(['b2', 'a1', 'c1']);
  });
});

describe('derive', () => {
  it('gives an operator of your own one run an edit, over any inputs', () => {
    const [a, b] = [new SourceList([1]), new SourceCache((x) => x)];
    const factor = new rx.BehaviorSubject(1);
    const total = d.derive('total', (operation) => {
      const times = operation.control(factor);
      const sides = [a, b].map((source) => [operation.changes(source.connect()), d.trackRows('total')]);
      return () => {
        for (const [input, rows] of sides) {
          const changeSet = input.take();
          if (changeSet) rows.apply(changeSet);
          rows.take();
        }
        operation.emit(times.value * (sides[0][1].size + sides[1][1].size));
      };
    });
    const result = collect(total);
    d.transaction(() => [a.add(2), b.addOrUpdate(3), factor.next(10)]);
    expect(result.values).toEqual([1, 30]);
  });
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
