import * as d from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bytesHeldBy, collect, lastChanges, lastReasons } from '../support/collect.js';

const FIELDS = { v: (x) => x.v, owner: (x) => x.owner };
const cacheOf = (values, more = () => ({})) =>
  new d.SourceCache(
    (x) => x.id,
    values.map((v, id) => ({ id, v, ...more(id) })),
  );
const range = (length) => Array.from({ length }, (_, n) => n);
const valuesOf = ({ items }) => items.map(({ v }) => v);
const found = (values, tests, field = FIELDS.v) =>
  valuesOf(record(d.createIndex(cacheOf(values), { v: field }).connect({ v: tests })));
const byV = { orderBy: [{ v: 'asc' }] };

function warnings() {
  const said = [];
  const previous = d.setWarningHandler((message) => said.push(message));
  onTestFinished(() => void d.setWarningHandler(previous));
  return said;
}

class Day {
  constructor(readonly n) {}
  static compare = (a, b) => a.n - b.n;
  toString = () => `day ${this.n}`;
  valueOf() {
    throw new TypeError('use compare');
  }
}

describe('a condition', () => {
  const blanks = [null, undefined, NaN, [], new Date(NaN)];

  it.each([
    ['a BigInt as its number', [1, 1n, true, '1', new Date(1)], 1, [1, 1n]],
    ['a Date by its time', [new Date(5), 5], new Date(5), [new Date(5)]],
    ['null as the blanks', [0, '', false, ...blanks], null, blanks],
    ['not, with the blanks', [1, 2, null], { not: 1 }, [2, null]],
    ['a range, without them', [1, null, '0', false], { lt: 2 }, [1]],
    ['an open end', [0.1, 0.1 + 2 ** -56, 0.2], { gt: 0.1, lt: 0.2 }, [0.1 + 2 ** -56]],
    ['an empty in', [1, null], { in: [] }, []],
    ['an empty search', [1, null], { contains: '' }, [1, null]],
    ['no pattern', ['a.c', 'abc', '100%'], { contains: '.' }, ['a.c']],
    ['strokes and ligatures', ['Łódź', 'Lodge'], { equalsIgnoreCase: 'lodz' }, ['Łódź']],
    ['a sharp s', ['Straße'], { endsWith: 'SSE' }, ['Straße']],
    ['either small sigma', ['ΟΔΟΣΤΡΩΜΑ'], { startsWith: 'οδός' }, ['ΟΔΟΣΤΡΩΜΑ']],
    ['no part of a syllable', ['한국', '하나'], { contains: '하' }, ['하나']],
    [
      'a value type by its content',
      [new Day(1), new Day(2)],
      new Day(2),
      [expect.objectContaining({ n: 2 })],
    ],
    [
      'a value type by its order',
      [new Day(10), new Day(2)],
      { gt: new Day(9) },
      [expect.objectContaining({ n: 10 })],
    ],
  ])('takes %s', (_, values, tests, expected) => {
    warnings();
    expect(found(values, tests)).toEqual(expected);
  });

  it.each([
    [{ v: undefined }, /where\.v must be a value, got undefined\. Leave the condition out/],
    [{ v: { in: [1, undefined] } }, /where\.v\.in\[1\] must be a value/],
    [{ OR: [undefined] }, /where\.OR\[0\] must be an object of conditions/],
    [{ v: { contains: undefined } }, /must be a string/],
    [{ w: 1 }, /no field "w"; there are v, owner/],
    [JSON.parse('{"__proto__":1}'), /no field "__proto__"/],
    [{ v: { like: 1 } }, /where\.v\.like is no test/],
    [{ v: [1] }, /for several, use in/],
    [{ v: /a/ }, /must be a value/],
    [{ NOT: [{}] }, /must be an object of conditions/],
    [Object.create({ owner: 1 }), /must be an object of conditions/],
    [null, /must be an object of conditions/],
    [{ v: { in: new Array(2 ** 31) } }, /at most 10000 values/],
    [{ OR: new Array(2 ** 31) }, /at most 256 conditions/],
    [{ v: { contains: 'a'.repeat(1001) } }, /at most 1000 characters/],
    [range(17).reduce((NOT) => ({ NOT }), {}), /at most 16 levels/],
    [range(15).reduce((part) => ({ AND: [part, part] }), {}), /at most 256 conditions/],
  ])('is refused: %#', (where, message) => {
    const index = d.createIndex(cacheOf([1]), FIELDS);
    expect(() => index.count(where)).toThrow(message);
    expect(collect(index.count(rx.of(where))).error.message).toMatch(message);
  });

  it('is copied, and within needs one', () => {
    const [cache, where] = [cacheOf([1, 2]), { v: { in: [1] } }];
    const index = d.createIndex(cache, FIELDS);
    const part = index.within(where);
    where.v.in.push(2);
    expect(collect(part.count()).values).toEqual([1]);
    expect(() => index.within(undefined)).toThrow(/index.within: where must be/);
  });

  it('is warned of when its field holds another kind, also if the rows come later', () => {
    const [said, cache] = [warnings(), cacheOf([])];
    collect(d.createIndex(cache, FIELDS).count({ v: '5' }));
    expect(said).toEqual([]);
    cache.addOrUpdate({ id: 0, v: 5 });
    expect(said).toEqual([expect.stringMatching(/"v" holds a number, which never matches text/)]);
  });

  it('finds long text as it finds short', () => {
    const texts = range(3000).map((n) => `${['Zürich', 'Москва', 'the Other'][n % 3]} ${n.toString(36)}`);
    for (const [text, plain] of [
      ['Z', 'z'],
      ['th', 'th'],
      ['q1', 'q1'],
      ['URI', 'üri'],
      ['СКВ', 'скв'],
      ['r 1a', 'r 1a'],
    ])
      expect(found(texts, { contains: text })).toEqual(
        texts.filter((each) => each.toLowerCase().includes(plain)),
      );
  });
});

describe('a window', () => {
  it('breaks ties by key, whatever the order of arrival', () => {
    const shown = (keys) =>
      record(d.createIndex(new d.SourceCache((x) => x, keys), {}).window({ size: 9 })).items;
    expect([shown(['b', 10, 'a', 9]), shown([9, 'a', 10, 'b'])]).toEqual(Array(2).fill([9, 10, 'a', 'b']));
  });

  it('replaces and moves a row that stays, and moves rows for a new order', () => {
    const [cache, query] = [cacheOf([1, 2, 3]), new rx.BehaviorSubject({ ...byV, size: 3 })];
    const view = record(d.createIndex(cache, FIELDS).window(query));
    cache.addOrUpdate({ id: 0, v: 9 });
    expect(lastReasons(view)).toEqual(['replace', 'move']);
    cache.refresh(1);
    expect(lastReasons(view)).toEqual(['refresh']);
    query.next({ orderBy: [{ v: 'desc' }], size: 3 });
    expect([lastReasons(view), valuesOf(view)]).toEqual([
      ['move', 'move'],
      [9, 3, 2],
    ]);
  });

  it.each([3, 500])(
    'stays with its anchor when %i rows come before it, and all others are replaced',
    (count) => {
      const cache = cacheOf(range(1000));
      const view = record(d.createIndex(cache, FIELDS).window({ ...byV, offset: 250, size: 5, anchor: 251 }));
      cache.edit(() => {
        cache.addOrUpdateMany(cache.items.slice(count > 3 ? 0 : 250, 260).map((x) => ({ ...x })));
        cache.addOrUpdateMany(range(count).map((n) => ({ id: -1 - n, v: -1 })));
      });
      const { shift, window } = view.changeSets.at(-1);
      expect([shift, window.offset, valuesOf(view)]).toEqual([count, 250 + count, [250, 251, 252, 253, 254]]);
    },
  );

  it('follows a marked row anywhere, until it matches no more, and finds only what matches', () => {
    const cache = cacheOf(range(1000));
    const view = collect(
      d
        .createIndex(cache, FIELDS)
        .within({ v: { lt: 900 } })
        .window({ ...byV, size: 5 }),
    );
    const { finder } = view.values[0];
    const mark = finder.mark(2);
    for (const v of [700.5, 800.5]) cache.addOrUpdate({ id: 2, v });
    expect([mark.item.v, mark.index, mark.shownAt]).toEqual([800.5, 800, -1]);
    expect([500, 950].map((v) => finder.findIndex((x) => x.v === v))).toEqual([499, -1]);
    cache.addOrUpdate({ id: 2, v: 901 });
    expect([mark.isPresent, mark.item.v]).toEqual([false, 800.5]);
  });

  it('loses and repeats no row under a bad compare', () => {
    let calls = 0;
    const cache = cacheOf(range(2000));
    const index = d.createIndex(cache, { v: { of: FIELDS.v, compare: () => (++calls % 3) - 1 } });
    const view = record(index.window({ ...byV, offset: 700, size: 30 }).pipe(validateChanges()));
    for (let id = 0; id < 1500; id++) cache.addOrUpdate({ id, v: -id });
    expect([view.error, new Set(view.items).size]).toEqual([undefined, 30]);
  });

  it('follows an object that is mutated and refreshed', () => {
    const cache = cacheOf(range(300).map((n) => ({ n })));
    const index = d.createIndex(cache, { v: { of: FIELDS.v, compare: (a, b) => a.n - b.n } });
    const view = record(index.window({ ...byV, offset: 100, size: 2 }));
    cache.get(0).v.n = 999;
    cache.refresh(0);
    expect(valuesOf(view)).toEqual([{ n: 101 }, { n: 102 }]);
  });

  it.each([
    ['drained', (cache, n) => cache.remove(n)],
    ['scrolled', (_, n, query) => query.next({ ...byV, offset: n + 1, size: 10 })],
  ])('compares O(log n) times a row while it is %s', (_, step) => {
    const [cache, compare, query] = [
      cacheOf(range(8000)),
      vi.fn((a, b) => a - b),
      new rx.BehaviorSubject({ ...byV, size: 10 }),
    ];
    const view = d.asObservableList(d.createIndex(cache, { v: { of: FIELDS.v, compare } }).window(query));
    for (let n = 0; n < 4000; n++) step(cache, n, query);
    expect([view.at(0).v, compare.mock.calls.length < 4000 * 60]).toEqual([4000, true]);
  });
});

describe('an index', () => {
  it('reads a field when it is first asked for, once a row and edit, however many views there are', () => {
    const [cache, v, owner] = [
      cacheOf(range(100), (id) => ({ owner: id })),
      vi.fn(FIELDS.v),
      vi.fn(FIELDS.owner),
    ];
    const index = d.createIndex(cache, { v, owner });
    const views = range(100).map((n) => record(index.window({ where: { owner: n }, size: 5 })));
    cache.addOrUpdate({ id: 3, v: 0, owner: 4 });
    expect([v.mock.calls.length, owner.mock.calls.length]).toEqual([0, 101]);
    expect(views.flatMap(({ changeSets }, n) => (changeSets.length > 1 ? n : []))).toEqual([3, 4]);
  });

  it('fails only the views that read a field which throws, and reads it anew later', () => {
    const cache = cacheOf([{ n: 1 }], () => ({ owner: 7 }));
    const index = d.createIndex(cache, { ...FIELDS, n: (x) => x.v.n });
    const [reading, other] = [collect(index.count({ n: 1 })), collect(index.count({ owner: 7 }))];
    cache.addOrUpdate({ id: 1, v: null, owner: 7 });
    expect([reading.error.name, collect(index.countBy('n')).error.name, other.values]).toEqual([
      'TypeError',
      'TypeError',
      [1, 2],
    ]);
    cache.remove(1);
    expect(collect(index.count({ n: 1 })).values).toEqual([1]);
  });

  it('waits for its source, and shows nothing until a stream of queries emits', () => {
    const [source, where] = [new rx.Subject(), new rx.Subject()];
    const counts = collect(d.createIndex(source, FIELDS).count(where));
    expect(counts.values).toEqual([]);
    cacheOf([1, 2]).connect().subscribe(source);
    where.next({ v: 2 });
    expect(counts.values).toEqual([0, 1]);
  });

  it('opens a view for each row of its own source, in step with that', () => {
    const cache = cacheOf([1, 1]);
    const index = d.createIndex(cache, FIELDS);
    const counts = record(cache.connect().pipe(d.transformOn((x) => index.count({ v: x.v }))));
    cache.addOrUpdate({ id: 2, v: 1 });
    expect([counts.items, counts.changeSets.length]).toEqual([[3, 3, 3], 2]);
  });

  it('says what is wrong with a list, a field or a use after dispose', () => {
    expect(collect(d.createIndex(new d.SourceList([1]), FIELDS).count()).error.message).toMatch(
      /convert it with addKey/,
    );
    expect(() => d.createIndex(cacheOf([]), { v: 'v' })).toThrow(/the field v must be a function/);
    expect(() => d.createIndex(cacheOf([]), { OR: FIELDS.v })).toThrow(/no field may be named OR/);
    const index = d.createIndex(cacheOf([]), FIELDS);
    index.dispose();
    expect(collect(index.count()).error.message).toMatch(/after dispose/);
  });

  it('counts a Date under its time, and the blanks under null', () => {
    const facets = record(d.createIndex(cacheOf([new Date(5), undefined, NaN, []]), FIELDS).countBy('v'));
    expect(lastChanges(facets).map(({ key, item }) => [key, item])).toEqual([
      [5, { key: new Date(5), count: 1 }],
      [null, { key: null, count: 2 }],
    ]);
  });

  describe('gives memory back', () => {
    const held = (act) =>
      bytesHeldBy(() => {
        const cache = cacheOf(range(60_000).map((n) => `text ${n}`));
        const index = d.createIndex(cache, FIELDS);
        const views = [{ v: 'a' }, { v: 'b' }, { v: { contains: '99' } }].map((where) =>
          d.asObservableList(index.window({ ...byV, where, size: 5 })),
        );
        act(cache);
        return { cache, views };
      });
    const rewrite = (cache, text) => cache.items.forEach(({ id }) => cache.addOrUpdate({ id, v: text(id) }));

    it('when rows go, whichever are left', () => {
      expect(held((cache) => cache.removeWhere(({ id }) => id % 200 !== 199))).toBeLessThan(
        held(() => {}) / 15,
      );
    });

    it('when values go', () => {
      const usual = held(() => {});
      expect(held((cache) => rewrite(cache, () => 'same'))).toBeLessThan(0.5 * usual);
      expect(held((cache) => range(4).forEach((n) => rewrite(cache, (id) => `${n} ${id}`)))).toBeLessThan(
        1.4 * usual,
      );
    });
  });
});

it("puts the blanks where an order's nulls says, in either direction", () => {
  const cache = new d.SourceCache(
    (x) => x.id,
    [2, null, 1].map((v, id) => ({ id, v })),
  );
  const index = d.createIndex(cache, { v: (x) => x.v });
  const orders = ['asc', 'desc'].flatMap((sort) =>
    ['first', 'last', undefined].map((nulls) => ({ sort, nulls })),
  );
  const views = orders.map((v) => record(index.window({ orderBy: [{ v }], size: 3 })));
  cache.addOrUpdate({ id: 3, v: undefined });
  expect(views.map(({ items }) => items.map(({ id }) => id).join(''))).toEqual([
    '132',
    '201',
    '201',
    '130',
    '021',
    '021',
  ]);
  expect(() => index.window({ orderBy: [{ v: { sort: 'asc', nulls: 'top' } }], size: 1 })).toThrow(
    'nulls must be first or last',
  );
});
