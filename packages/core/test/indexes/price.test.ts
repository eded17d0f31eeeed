// What a query costs, in counted calls and in memory.
import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { MOST_FILED_VALUES } from '../../src/indexes/edits/router.js';
import { MOST_SEPARATE_TESTS } from '../../src/indexes/search/compiled-clause.js';
import { bytesHeldBy, collect } from '../support/collect.js';
import { matches } from '../support/plain-query.js';
import { FIELDS, randomQueries } from '../support/random-queries.js';
import { randomFrom, seeded } from '../support/seeded.js';
import { warningsOfEachTest } from '../support/warnings.js';

warningsOfEachTest();
const range = (length) => Array.from({ length }, (_, n) => n);
const cacheOf = (values) =>
  new d.SourceCache(
    (x) => x.id,
    values.map((v, id) => ({ id, v })),
  );

describe('many tests of one field', () => {
  it.each([30, 1500])('give what a plain reading does, over %i rows that are edited', (size) => {
    const property = fc.property(fc.noBias(fc.nat()), (seed) => {
      const random = randomFrom(seed);
      const make = randomQueries(random);
      const field = make.one(['note', 'word', 'labels', 'mixed', 'title', 'date']);
      const test = () => ({ [field]: make.tests(field) });
      const part = () => make.one([test, test, () => ({ NOT: test() }), () => ({ AND: [test(), test()] })])();
      const parts = range(make.one([MOST_SEPARATE_TESTS, 10, 18])).map(part);
      const where = {
        OR: parts.map((each) => ({ AND: [each, { owner: { in: range(12).map(() => random(120)) } }] })),
      };
      const cache = new d.SourceCache((x) => x.id, range(size).map(make.item));
      const view = d.asObservableCache(d.createIndex(cache, FIELDS).connect(where));
      for (let n = 0; n < 40; n++) cache.addOrUpdate(make.item(random(5)));
      expect(new Set(view.items)).toEqual(
        new Set(cache.items.filter((item) => matches(FIELDS, item, where))),
      );
    });
    fc.assert(property, { ...seeded(size < 100 ? 200 : 20), endOnFailure: true });
  });

  it('find patterns that overlap, share prefixes or are very long', () => {
    const text = fc
      .array(fc.constantFrom('a', 'b', 'A', 'é', 'ж'), { maxLength: 9 })
      .map((letters) => letters.join(''));
    const test = fc.tuple(
      fc.constantFrom('contains', 'startsWith', 'endsWith', 'equalsIgnoreCase'),
      text,
      fc.constantFrom(1, 1, 1, 110),
    );
    const property = fc.property(
      fc.array(text, { minLength: 1, size: 'medium' }),
      fc.array(test, { minLength: 5, maxLength: 40, size: 'max' }),
      (texts, tests) => {
        const cache = cacheOf([
          ...texts,
          ...tests.map(([, each, times]) => `B${each.repeat(times).toUpperCase()}`),
        ]);
        const all = tests.map(([how, each, times]) => ({ v: { [how]: each.repeat(times) } }));
        const fields = { v: (x) => x.v };
        const index = d.createIndex(cache, fields);
        for (const each of all.slice(0, 3)) {
          const where = { AND: [each, { OR: all }] };
          expect(record(index.connect(where)).items).toEqual(
            cache.items.filter((item) => matches(fields, item, where)),
          );
        }
      },
    );
    fc.assert(property, seeded(60));
  });

  it('read each text once', () => {
    const texts = range(2000).map((n) => `${n} ${'some words of a note '.repeat(5)}`);
    const index = d.createIndex(cacheOf(texts), { v: (x) => x.v });
    collect(index.count({ v: { contains: '' } }));
    const { charCodeAt } = String.prototype;
    let reads = 0;
    String.prototype.charCodeAt = function (i) {
      reads++;
      return charCodeAt.call(this, i);
    };
    const count = collect(
      index.count({ OR: range(85).map((n) => ({ v: { contains: `${'words '.repeat(2 + n)}of` } })) }),
    );
    String.prototype.charCodeAt = charCodeAt;
    expect(count.values).toEqual([0]);
    expect(reads).toBeLessThan(2 * texts.join('').length);
  });

  it('compare each value with a few of the bounds', () => {
    const compare = vi.fn((a, b) => a - b);
    const index = d.createIndex(cacheOf(range(2000)), { v: { of: (x) => x.v, compare } });
    const count = collect(
      index.count({ OR: range(60).map((n) => ({ v: { gte: 30 * n, lt: 30 * n + 2 } })) }),
    );
    expect(count.values).toEqual([120]);
    expect(compare.mock.calls.length).toBeLessThan(2000 * 14);
  });
});

describe('an `in`', () => {
  it.each([
    ['numbers', (n) => -1 - n],
    ['texts', (n) => `id ${n}`],
  ])('of 10,000 %s takes a few words for each', (_, idOf) => {
    const index = d.createIndex(cacheOf(range(100)), { v: (x) => x.v });
    const ids = range(10_000).map(idOf);
    expect(
      bytesHeldBy(() => range(30).map(() => collect(index.count({ v: { in: ids } })))) / 30 / ids.length,
    ).toBeLessThan(32);
  });

  it.each([MOST_FILED_VALUES, MOST_FILED_VALUES + 1])('of %i values follows edits', (length) => {
    const cache = cacheOf([0, -1]);
    const count = collect(d.createIndex(cache, { v: (x) => x.v }).count({ v: { in: range(length) } }));
    cache.addOrUpdate({ id: 1, v: length - 1 });
    cache.addOrUpdate({ id: 0, v: length });
    expect(count.values).toEqual([1, 2, 1]);
  });
});
