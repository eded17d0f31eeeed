// Each choice that an index makes is made again when its rows, or its views, are no longer those it was made for.
import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import dayjs from 'dayjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { AbbreviatedKeys } from '../../src/indexes/columns/abbreviated-keys.js';
import { Dictionary } from '../../src/indexes/columns/dictionary.js';
import { Signatures } from '../../src/indexes/columns/signatures.js';
import { HasText } from '../../src/indexes/search/has-text.js';
import { InRange } from '../../src/indexes/search/in-range.js';
import { OneOf } from '../../src/indexes/search/one-of.js';
import { collect } from '../support/collect.js';
import { warningsOfEachTest } from '../support/warnings.js';

const warnings = warningsOfEachTest();
afterEach(() => vi.restoreAllMocks());
const range = (length) => Array.from({ length }, (_, n) => n);
const SIZE = 2000;
const FIELDS = { a: (x) => x.a, b: (x) => x.b };

function callsOf(Class, method, action) {
  const spy = vi.spyOn(Class.prototype, method);
  action();
  const { length } = spy.mock.calls;
  spy.mockRestore();
  return length;
}

/** Ways for a cache to come to hold the rows of `now`, after its views were opened. */
const HISTORIES = {
  'before the load': { load: (cache, rows) => cache.addOrUpdateMany(rows) },
  'before rows trickle in': { load: (cache, rows) => rows.forEach((row) => cache.addOrUpdate(row)) },
  'before a clear': { hasRows: true, load: (cache, rows) => (cache.clear(), cache.addOrUpdateMany(rows)) },
  'before all rows change at once': { hasRows: true, load: (cache, rows) => cache.addOrUpdateMany(rows) },
  'before all rows change, one by one': {
    hasRows: true,
    load: (cache, rows) => [...rows, ...rows].forEach((row) => cache.addOrUpdate(row)),
  },
};

describe.each(Object.entries(HISTORIES))('views that are opened %s', (_, { hasRows, load }) => {
  function live(earlier, now, open) {
    const rowsOf = (make) => range(SIZE).map((id) => ({ id, ...make(id) }));
    const cache = new d.SourceCache((x) => x.id, hasRows ? rowsOf(earlier) : []);
    const index = d.createIndex(cache, FIELDS);
    const views = open(index);
    load(cache, rowsOf(now));
    return { cache, index, views };
  }

  it.each([
    ['a query', (index, where) => index.count(where)],
    ['a within', (index, where) => index.within(where).count()],
  ])('are filed under the narrowest equality of %s', (_, count) => {
    const { cache, views } = live(
      (id) => ({ a: id, b: id % 200 }),
      (id) => ({ a: 0, b: id % 200 }),
      (index) => range(200).map((b) => collect(count(index, { a: 0, b }))),
    );
    expect(callsOf(OneOf, 'test', () => cache.addOrUpdate({ id: 5, a: 0, b: 6 }))).toBeLessThanOrEqual(4);
    expect(views.slice(4, 8).map(({ values }) => values.at(-1))).toEqual([10, 9, 11, 10]);
  });

  it('search many different texts by signatures that suit them, with no dictionary', () => {
    const { cache, index } = live(
      (id) => ({ a: `xq${id}` }),
      (id) => ({ a: `the other ${id}` }),
      (index) => collect(index.count({ a: { contains: '' } })),
    );
    let count;
    const work = [
      [Signatures, 'write'],
      [HasText, 'isIn'],
    ].map(([Class, method]) =>
      callsOf(
        Class,
        method,
        () => (count = collect(index.count({ a: { contains: method === 'write' ? 'ot' : 'th' } }))),
      ),
    );
    expect([work, count.values]).toEqual([[0, 0], [SIZE]]);
    expect(callsOf(Dictionary, 'write', () => cache.addOrUpdate({ id: 0, a: 'new' }))).toBe(0);
  });

  it('search few different texts by a dictionary, with no signatures', () => {
    const { cache, index } = live(
      (id) => ({ a: `note ${id}` }),
      (id) => ({ a: ['open', 'closed'][id % 2] }),
      (index) => collect(index.count({ a: { contains: '' } })),
    );
    expect(callsOf(HasText, 'isIn', () => collect(index.count({ a: { contains: 'close' } })))).toBe(2);
    expect(callsOf(Signatures, 'write', () => cache.addOrUpdate({ id: 0, a: 'new' }))).toBe(0);
  });

  it('pass over numbers, and warn of text, once the field holds nothing else', () => {
    const { index } = live(
      (id) => ({ a: [[id], BigInt(id), `${id}`][id % 3] }),
      (id) => ({ a: id }),
      (index) => collect(index.count({ a: { gt: 5 } })),
    );
    expect(callsOf(InRange, 'passes', () => collect(index.count({ a: { lt: 9 } })))).toBe(0);
    collect(index.count({ a: '5' }));
    expect(warnings).toContainEqual(expect.stringMatching(/holds a number, which never matches text/));
  });

  it('find a value that few rows have by its own rows, also among arrays', () => {
    const { index } = live(
      () => ({ a: ['rare'] }),
      (id) => ({ a: id < 3 ? ['rare', id, 'rare'] : ['common', id] }),
      (index) => collect(index.count({ a: 'rare' })),
    );
    expect(
      callsOf(OneOf, 'test', () => collect(index.count({ a: { in: ['rare', 'none'], not: 'x' } }))),
    ).toBe(6);
  });
});

describe('after a view has closed', () => {
  it('a refresh of an object that it ordered by starts no other view anew', () => {
    const compare = vi.fn((a, b) => a - b);
    const cache = new d.SourceCache(
      (x) => x.id,
      range(SIZE).map((id) => ({ id, due: dayjs(id) })),
    );
    const index = d.createIndex(cache, { due: (x) => x.due, id: { of: (x) => x.id, compare } });
    record(index.window({ orderBy: [{ id: 'asc' }], size: 5 }));
    const byDue = record(index.window({ orderBy: [{ due: 'desc' }], size: 5 }));
    const comparisons = () => (compare.mockClear(), cache.refresh(900), compare.mock.calls.length);
    expect(comparisons()).toBeLessThan(5);
    byDue.unsubscribe();
    expect(comparisons()).toBeLessThan(5);
  });

  it('edits stop paying for its order, its dictionary and its field', () => {
    const b = vi.fn(FIELDS.b);
    const rows = () => range(SIZE).map((id) => ({ id, a: id, b: id }));
    const cache = new d.SourceCache((x) => x.id, rows());
    const index = d.createIndex(cache, { ...FIELDS, b });
    collect(index.count({ a: { gt: 5 } }));
    for (const stream of [
      index.window({ orderBy: [{ a: 'asc' }], size: 5 }),
      index.countBy('a'),
      index.countBy('b'),
    ])
      collect(stream).unsubscribe();
    range(2).forEach(() => cache.addOrUpdateMany(rows()));
    b.mockClear();
    const work = [AbbreviatedKeys, Dictionary].map((Class, n) =>
      callsOf(Class, 'write', () => cache.addOrUpdate({ id: 0, a: -1 - n, b: 7 })),
    );
    expect([work, b.mock.calls.length, collect(index.count({ b: 7 })).values]).toEqual([[0, 0], 0, [2]]);
  });
});
