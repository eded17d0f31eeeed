import * as d from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fold } from '../../src/indexes/queries/fold.js';
import { collect } from '../support/collect.js';
import { Money, ODD_VALUES } from '../support/odd-values.js';
import { pick, seeded } from '../support/seeded.js';
import { warningsOfEachTest } from '../support/warnings.js';

const warnings = warningsOfEachTest();
const cacheOf = (values) =>
  new d.SourceCache(
    (x) => x.id,
    values.map((v, id) => ({ id, v })),
  );
const indexOf = (cache) => d.createIndex(cache, { v: (x) => x.v });
const idsOf = (stream) => record(stream).items.map(({ id }) => id);
const found = (values, tests) => idsOf(indexOf(cacheOf(values)).connect({ v: tests }));
const ordersOf = (values) => [
  idsOf(indexOf(cacheOf(values)).window({ orderBy: [{ v: 'asc' }], size: 99 })),
  idsOf(
    cacheOf(values)
      .connect()
      .pipe(d.sortBy((x) => x.v)),
  ),
];

describe('equality', () => {
  it("is decided by a value type's equals, and not by its text", () => {
    const cache = cacheOf([new Money(5, 'EUR'), new Money(5, 'USD'), new Money(5, 'EUR')]);
    const index = indexOf(cache);
    const views = ['EUR', 'USD'].map((currency) => collect(index.count({ v: new Money(5, currency) })));
    const facets = record(index.countBy('v').pipe(validateChanges()));
    cache.addOrUpdate({ id: 0, v: new Money(5, 'USD') });
    expect(views.map(({ values }) => values)).toEqual([
      [2, 1],
      [1, 2],
    ]);
    expect(facets.items.map(({ key, count }) => `${key.currency} ${count}`)).toEqual(['EUR 1', 'USD 2']);
  });

  it('takes bytes by their content, as it was when the row was last written or refreshed', () => {
    const cache = cacheOf([
      Buffer.from([200]),
      Uint8Array.of(200),
      Uint8Array.of(200).buffer,
      Buffer.from([201]),
      'È',
    ]);
    const operand = Buffer.from([200]);
    const view = d.asObservableCache(indexOf(cache).connect({ v: operand }));
    operand[0] = cache.get(0).v[0] = 7;
    expect(view.keys()).toEqual([0, 1, 2]);
    cache.refresh(0);
    expect(view.keys()).toEqual([1, 2]);
  });

  it.each([3, 300])('is the same in an `in` of %i values', (length) => {
    const padding = Array.from({ length }, (_, n) => (n % 2 ? -1 - n : `pad ${n}`));
    const values = [
      5,
      5n,
      '5',
      2n ** 53n + 1n,
      2 ** 53,
      -0,
      new Date(5),
      null,
      'a',
      7n,
      10n ** 400n,
      Infinity,
    ];
    expect(found(values, { in: [...padding, 5, 0, 2n ** 53n + 1n, 'a', null, 7n, 10n ** 400n] })).toEqual([
      0, 1, 3, 5, 7, 8, 9, 10,
    ]);
  });

  it('is warned of for an operand that is NaN, an invalid Date, or a date object without equals', () => {
    for (const operand of [Number('abc'), { gt: new Date('soon') }, dayjs(5)]) found([], operand);
    expect(warnings).toEqual(
      [/where\.v is NaN/, /where\.v\.gt is Invalid Date/, /equals only itself/].map((text) =>
        expect.stringMatching(text),
      ),
    );
  });
});

describe('the countBy operator', () => {
  const countsOf = (cache) =>
    d.asObservableCache(
      cache.connect().pipe(
        d.countBy((x) => x.v),
        validateChanges(),
      ),
    );

  it('counts Dates under their time, and the blanks under null', () => {
    const counts = countsOf(cacheOf([new Date(5), new Date(5), null, undefined, NaN]));
    expect([counts.count, counts.get(5), counts.get(null)]).toEqual([
      2,
      { key: new Date(5), count: 2 },
      { key: null, count: 3 },
    ]);
  });

  it("leaves a number its own key, though that is a Date's time", () => {
    const cache = cacheOf([new Date(5)]);
    for (const counts of [
      countsOf(cache),
      d.asObservableCache(indexOf(cache).countBy('v').pipe(validateChanges())),
    ]) {
      cache.addOrUpdate({ id: 1, v: 5 });
      expect([counts.get(5).key, counts.get(5n).key]).toEqual([5, new Date(5)]);
      cache.remove(1);
    }
  });

  it("counts any values as an index's facets do", () => {
    const value = fc.tuple(pick, fc.nat(3)).map(([i, n]) => ODD_VALUES[i % ODD_VALUES.length](n));
    const isFlat = (v) => !Array.isArray(v) || !v.some(Array.isArray);
    const property = fc.property(
      fc.array(fc.tuple(fc.nat(15), value.filter(isFlat)), { size: 'medium' }),
      (edits) => {
        const cache = cacheOf([]);
        const views = [cache.connect().pipe(d.countBy((x) => x.v)), indexOf(cache).countBy('v')].map(
          (stream) => record(stream.pipe(validateChanges())),
        );
        for (const [id, v] of edits) cache.addOrUpdate({ id, v });
        const [operator, index] = views.map(({ items, error }) => [
          error,
          items.map(({ count }) => count).sort(),
        ]);
        expect(operator).toEqual([undefined, index[1]]);
      },
    );
    fc.assert(property, seeded(200));
  });
});

describe('order', () => {
  it('takes decimals by their value, and their NaN as a blank', () => {
    const prices = [9, 10, NaN, 2.5, 100].map((n) => new Decimal(n));
    expect(ordersOf(prices)).toEqual(Array(2).fill([3, 0, 1, 4, 2]));
    expect([found(prices, { gt: new Decimal(9) }), found(prices, new Decimal('10.0')), warnings]).toEqual([
      [1, 4],
      [1],
      [],
    ]);
  });

  it.each(['cmp', 'compareTo', 'compare'])("asks a class's %s before its valueOf", (method) => {
    class Big {
      constructor(readonly n) {}
      valueOf = () => `${this.n}`;
      [method] = (other) => this.n - other.n;
    }
    expect([ordersOf([10, 9].map((n) => new Big(n))), warnings]).toEqual([Array(2).fill([1, 0]), []]);
  });

  it('takes bytes one by one, and other objects by a numeric valueOf', () => {
    expect(ordersOf([Uint8Array.of(10), Buffer.from([9, 1]), Uint8Array.of(9)])).toEqual(
      Array(2).fill([2, 1, 0]),
    );
    expect([ordersOf([dayjs(10), dayjs(9)]), warnings]).toEqual([Array(2).fill([1, 0]), []]);
  });

  it.each([
    [new URL('http://localhost/b'), /ordered by its text/],
    [JSON.parse('{"toString":1,"valueOf":1}'), /placed with the blanks/],
  ])('warns of an object that has none: %#', (value, message) => {
    expect(ordersOf([value, 1])).toEqual(Array(2).fill([1, 0]));
    expect(warnings).toEqual(
      [/the field v/, /sortBy/].map((call) => expect.stringMatching(`${call.source}.*${message.source}`)),
    );
  });

  it('puts no value of another class, and none without an order, into a range', () => {
    expect(found([new Decimal(5), dayjs(5), {}, Buffer.from([5])], { gte: new Decimal(1) })).toEqual([0]);
  });
});

describe('folding', () => {
  it.each([
    ['5 µg', '5 ΜG'],
    ['ﬁnance', 'FINANCE'],
    ['ＡＢＣ１２３', 'abc123'],
    ['ﾃｽﾄｶﾞ', 'テストガ'],
    ['テスト', 'てすと'],
    ['O’Hare', "o'hare"],
    ['O´Hare', "o'hare"],
    ['“a–b”', '"a-b"'],
    ['10\u00a0km²', '10 km2'],
    ['co\u00adop\u200beration', 'cooperation'],
    ['İSTANBUL', 'ıstanbul'],
    ['STRAẞE', 'strasse'],
    ['٢٠٢٤', '2024'],
    ['½', '1/2'],
    ['كتـــاب', 'كتاب'],
    ['𝐁𝐨𝐥𝐝', 'bold'],
  ])('finds %s by %s, and the reverse', (text, typed) => {
    expect([
      found([text, 'other'], { equalsIgnoreCase: typed }),
      found([typed, 'other'], { contains: text }),
    ]).toEqual([[0], [0]]);
  });

  it('gives each character, its other case, its decomposition and its folded form the same text', () => {
    const differing = [];
    for (let code = 0; code < 0x20000; code++) {
      const character = String.fromCodePoint(code);
      const folded = fold(character);
      const forms = [character.toUpperCase(), character.toLowerCase(), character.normalize('NFD'), folded];
      if (forms.some((form) => fold(form) !== folded)) differing.push(code.toString(16));
    }
    expect(differing).toEqual([]);
  });
});
