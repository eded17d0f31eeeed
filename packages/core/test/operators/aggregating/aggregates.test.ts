import * as d from 'deltaset';
import { SourceList } from 'deltaset';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect } from '../../support/collect.js';
import { seeded } from '../../support/seeded.js';

const self = (x) => x;
const NAMES = ['sum', 'avg', 'min', 'max', 'stdDev'];
const all = (list) => {
  const results = NAMES.map((name) => collect(list.connect().pipe(d[name](self))));
  return () => results.map(({ values }) => values.at(-1));
};

describe('aggregates', () => {
  it('give 0, 0 and otherwise undefined for nothing, at once', () => {
    const list = new SourceList();
    expect([collect(list.connect().pipe(d.count())).values, all(list)()]).toEqual([
      [0],
      [0, ...Array(4).fill(undefined)],
    ]);
  });

  it('emit only when the value changes, and skip null', () => {
    const list = new SourceList([1]);
    const result = collect(list.connect().pipe(d.avg(self)));
    list.addRange([1, null, undefined]);
    list.add(4);
    expect(result.values).toEqual([1, 2]);
    list.add('4');
    expect(result.error).toBeInstanceOf(TypeError);
  });

  it('leave no trace of any value that came and went', () => {
    const property = fc.property(
      fc.array(fc.double()),
      fc.array(fc.oneof(fc.double(), fc.constantFrom(1e16, NaN, Infinity, -Infinity))),
      (kept, passing) => {
        const list = new SourceList(passing);
        const now = all(list);
        list.addRange(kept);
        list.removeRange(0, passing.length);
        const unsigned = (values) =>
          values.map((value) => value && value + 0).map((value) => (value === 0 ? 0 : value));
        expect(unsigned(now())).toEqual(unsigned(all(new SourceList(kept))()));
      },
    );
    fc.assert(property, seeded(200));
  });

  it('round a sum once, as the addition of two doubles does', () => {
    fc.assert(
      fc.property(
        fc.double(),
        fc.double(),
        (a, b) => void expect(all(new SourceList([a, b]))()[0] + 0).toBe(a + b + 0),
      ),
      seeded(500),
    );
  });

  it('keep small values beside 1e16, and follow NaN and Infinity in and out', () => {
    const list = new SourceList([0.5, 1e16, 1.5]);
    const now = all(list);
    list.replace(1e16, NaN);
    expect(now()).toEqual(Array(5).fill(NaN));
    list.replace(NaN, Infinity);
    expect(now()).toEqual([Infinity, Infinity, 0.5, Infinity, NaN]);
    list.remove(Infinity);
    expect(now()).toEqual([2, 1, 0.5, 1.5, Math.sqrt(0.5)]);
  });

  it('find a small spread around a large mean', () => {
    const source = new SourceList([1e15 + 1, 1e15 + 3]).connect();
    expect(collect(source.pipe(d.stdDev(self, { population: true }))).values).toEqual([1]);
  });

  it('follow a property that changes in place', () => {
    const items = [1, 2].map((value) => ({ value, propertyChanged: new Subject() }));
    const result = collect(
      new SourceList(items).connect().pipe(
        d.autoRefresh(),
        d.sum((x) => x.value),
      ),
    );
    items[0].value = 5;
    items[0].propertyChanged.next({ name: 'value' });
    expect(result.values).toEqual([3, 7]);
  });

  it('do not read the other items when the least one leaves', () => {
    const list = new SourceList(Array(1000).keys());
    const valueOf = vi.fn(self);
    const result = collect(list.connect().pipe(d.min(valueOf)));
    list.removeAt(0);
    expect([result.values, valueOf.mock.calls.length]).toEqual([[0, 1], 1000]);
  });
});
