import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { reactiveObject } from 'deltaset/mvvm';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, it, vi } from 'vitest';
import { collect, lastChanges } from '../support/collect.js';
import { seeded } from '../support/seeded.js';
import { warningsOfEachTest } from '../support/warnings.js';

const warnings = warningsOfEachTest();
const self = (x) => x;
const through = (items, ...operators) => collect(new SourceList(items).connect().pipe(...operators));
const sorted = (items, operator) => through(items, operator, d.toCollection()).values[0];

class Instance {
  n = 1;
}
const anyValue = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.double(),
  fc.bigInt({ min: -3n, max: 3n }),
  fc.constantFrom('', '2', 'n/a', true, false, null, undefined, NaN, Symbol.iterator),
  fc.date(),
  fc.nat(9).map((day) => Temporal.PlainDate.from({ year: 2020, month: 1, day: day + 1 })),
  fc.nat(3).map((n) => [new Instance(), new Map(), Object.freeze({}), Object.create(null)][n]),
);

describe('the order of keys', () => {
  it('is not disturbed by one text among numbers', () => {
    const list = new SourceList([10, 'n/a', 30]);
    const [order, least] = [
      record(list.connect().pipe(d.sortBy(self))),
      collect(list.connect().pipe(d.min(self))),
    ];
    [5, 1, 20].forEach((n) => list.add(n));
    expect(order.items).toEqual([1, 5, 10, 20, 30, 'n/a']);
    list.remove('n/a');
    expect([order.items, least.values.at(-1)]).toEqual([[1, 5, 10, 20, 30], 1]);
  });

  it('is one total order, for any values', () => {
    const property = fc.property(anyValue, anyValue, anyValue, fc.boolean(), (a, b, c, isDown) => {
      const compare = (isDown ? d.descending : d.ascending)(self);
      expect(Math.abs(Math.sign(compare(a, b)) + Math.sign(compare(b, a)))).toBe(0);
      if (compare(a, b) <= 0 && compare(b, c) <= 0) expect(compare(a, c)).toBeLessThanOrEqual(0);
    });
    fc.assert(property, seeded(3000));
  });

  it.each(['list', 'cache'])('holds in a %s of frozen items, whatever comes and goes', (kind) => {
    const property = fc.property(fc.array(fc.tuple(anyValue, fc.nat(5)), { size: 'medium' }), (steps) => {
      const source = kind === 'list' ? new SourceList() : new SourceCache((x) => x.id);
      const keyOf = (x) => x.v;
      const views = [d.sortBy(keyOf), d.sort(d.ascending(keyOf)), d.top(99, d.ascending(keyOf))].map((op) =>
        record(source.connect().pipe(op)),
      );
      steps.forEach(([v, n], id) => {
        source[kind === 'list' ? 'add' : 'addOrUpdate'](Object.freeze({ id, v }));
        source.removeWhere((x) => n === 0 && x.id % 3 === 0);
      });
      const ids = (items) => items.map((x) => x.id);
      for (const view of views)
        expect([view.error, ids(view.items)]).toEqual([undefined, ids([...source].sort(d.ascending(keyOf)))]);
    });
    fc.assert(property, seeded(150));
  });

  it('takes Temporal values, a compare and nulls first', () => {
    const [early, late] = ['2020-01-09', '2020-01-10'].map((text) => Temporal.PlainDate.from(text));
    expect(sorted([late, null, early], d.sortBy(self))).toEqual([early, late, null]);
    expect(through([early, late], d.max(self)).values[0]).toBe(late);
    expect(through([late, early], d.min(self, { compare: Temporal.PlainDate.compare })).values[0]).toBe(
      early,
    );
    const options = { compare: new Intl.Collator('de').compare, nulls: 'first' };
    for (const operator of [
      d.sortBy(self, options),
      d.sortBy(self, 'asc', options),
      d.sort(d.ascending(self, options)),
    ])
      expect(sorted(['z', 'ä', null, 'a'], operator)).toEqual([null, 'a', 'ä', 'z']);
    expect(sorted(['a', null, 'ä'], d.sort(d.descending(self, options)))).toEqual([null, 'ä', 'a']);
    expect(warnings).toEqual([]);
  });

  it('names compare for a value that refuses to be compared', () => {
    expect(through([{ valueOf: () => JSON.parse('') }], d.sortBy(self)).error.message).toMatch(
      /^sortBy.*compare/,
    );
  });
});

describe('a key that is an object', () => {
  it.each([
    ['group', (keyOf) => through([1, 1], d.group(keyOf))],
    ['addKey', (keyOf) => through([1, 1], d.addKey(keyOf))],
    ['distinctValues', (keyOf) => through([1, 1], d.distinctValues(keyOf))],
    ['keyOf', (keyOf) => new SourceCache(keyOf, [1, 1])],
  ])('is warned of once by %s, if it is made anew or is a Temporal value', (name, use) => {
    const lasting = {};
    use(() => lasting);
    expect(warnings).toEqual([]);
    use((a) => ({ a }));
    use((a) => ({ a }));
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`${name}.*compositeKey`))]);
    d.setWarningHandler((message) => warnings.push(message));
    const date = Temporal.PlainDate.from('2020-01-01');
    use(() => date);
    expect(warnings).toHaveLength(2);
  });

  it('can be a compositeKey, which tells all different parts apart', () => {
    const keys = [
      ['a|b'],
      ['a', 'b'],
      [1],
      ['1'],
      [1n],
      [null],
      ['null'],
      [undefined],
      [new Date(0)],
      [new Date(0).toJSON()],
    ];
    expect(new Set([...keys, ...structuredClone(keys)].map((parts) => d.compositeKey(...parts))).size).toBe(
      keys.length,
    );
    expect(() => d.compositeKey({})).toThrow('must be a primitive');
  });
});

describe('a guess', () => {
  const later = async () => false;
  it.each([
    [d.filter(later), /filter.*async.*filterOn/],
    [d.filter(() => Promise.resolve(false)), /async/],
    [d.sort(async (a, b) => a - b), /comparer.*async/],
    [d.sortBy(later), /sortBy.*async/],
    [d.group(later), /group.*async/],
    [d.sum(later), /a Promise/],
    [d.sum(BigInt), /BigInt 1n.*aggregate/],
    [d.transformMany(later), /a Promise/],
    [d.mergeMany(() => new SourceList()), /connect\(\)/],
    [d.bind(new Map()), /addKey/],
    [d.toWindow(), /after virtualize or page/],
  ])('errors the stream by name: %#', (operator, message) => {
    expect(through([1, 2], operator).error.message).toMatch(message);
  });

  it.each([
    [() => new SourceList([1]).removeWhere(later), /async/],
    [() => new SourceCache(self, [1]).removeWhere(later), /async/],
    [() => new SourceList([1]).editDiff([1], { equals: later }), /async/],
    [() => new SourceList(Promise.resolve([])), /a Promise/],
    [() => new SourceList().addRange(rx.of(1)), /an Observable/],
    [() => new SourceList().applyChanges([]), /expected a changeset/],
    [() => d.filter(Promise.resolve(Boolean)), /a Promise/],
    [() => d.combineValues({ a: new SourceList() }), /a must be an Observable/],
    [() => d.combineValues([rx.of(1)]), /by name/],
    [() => d.sortBy('name'), /keyOf must be a function/],
    [() => d.ascending(self, { nulls: 'top' }), /first, last/],
    [() => d.populateInto([]), /expected a SourceList/],
  ])('throws by name: %s', (call, message) => {
    expect(call).toThrow(message);
  });

  it.each([
    [() => d.sort((x) => x.v), /ascending/],
    [() => d.sortBy((a, b) => a - b), /use sort/],
    [
      () =>
        through(
          [2, 1],
          d.sort((a, b) => a > b),
        ),
      /boolean/,
    ],
    [() => d.transform(self, { onRefersh: true }), /onRefersh is ignored/],
    [() => d.fromItems(rx.EMPTY, self), /a function is ignored/],
    [() => d.fromSnapshots(rx.EMPTY, { kind: 'cache' }), /needs keyOf/],
  ])('is warned of: %s', (call, message) => {
    call();
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });

  it('works: filterOn and trueForAll await an answer', async () => {
    const [odd, all] = [d.filterOn, d.trueForAll].map((operator) =>
      new SourceList([1, 2]).connect().pipe(operator(async (n) => n % 2 === 1)),
    );
    const [recording, verdicts] = [record(odd), collect(all)];
    await vi.waitFor(() => expect([recording.items, verdicts.values]).toEqual([[1], [false]]));
  });

  it('works: a comparer may give a BigInt', () => {
    expect(
      sorted(
        [2n, 1n],
        d.sort((a, b) => a - b),
      ),
    ).toEqual([1n, 2n]);
  });

  it("works: a list's editDiff uses equals without keyOf", () => {
    const list = new SourceList([{ n: 1 }, { n: 2 }, { n: 3 }]);
    const [before, recording] = [list.items, record(list.connect())];
    list.editDiff([{ n: 3 }, { n: 1 }, { n: 2 }, { n: 4 }], { equals: (a, b) => a.n === b.n });
    expect(list.items.map((item) => before.indexOf(item))).toEqual([2, 0, 1, -1]);
    expect(lastChanges(recording).map(({ reason }) => reason)).toEqual(['move', 'add']);
  });

  it('works: a dotted path is followed, through a replaced parent', () => {
    const first = reactiveObject({ vip: false });
    const order = reactiveObject({ buyer: first });
    const orders = new SourceList([order]).connect();
    const vips = record(
      orders.pipe(
        d.autoRefresh('buyer.vip'),
        d.filter((o) => o.buyer?.vip),
        d.transform(() => 1),
      ),
    );
    const heard = collect(orders.pipe(d.whenPropertyChanged('buyer.vip')));
    const counts = [
      () => (first.vip = true),
      () => (order.buyer = reactiveObject({ vip: false })),
      () => (first.vip = false),
      () => (order.buyer.vip = true),
      () => (order.buyer = null),
    ].map((change) => (change(), vips.items.length));
    expect([counts, heard.values.map(({ value }) => value)]).toEqual([
      [1, 0, 0, 1, 0],
      [true, false, true, undefined],
    ]);
  });
});
