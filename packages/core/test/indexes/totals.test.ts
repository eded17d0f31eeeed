import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject, Subject, map } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect } from '../support/collect.js';
import { exactSum } from '../support/plain-groups.js';
import { randomFrom, seeded } from '../support/seeded.js';
import { warningsOfEachTest } from '../support/warnings.js';

warningsOfEachTest();
const range = (length) => Array.from({ length }, (_, n) => n);

/** An index of rows that get their positions as ids. */
function indexOf(rows, fields = {}) {
  const cache = new d.SourceCache(
    (row) => row.id,
    rows.map((row, id) => ({ id, ...row })),
  );
  const index = d.createIndex(cache, { id: (x) => x.id, k: (x) => x.k, v: (x) => x.v, ...fields });
  return { cache, index };
}
const valuesOf = (values) => indexOf(values.map((v) => ({ v })));
const latest = (stream) => collect(stream).values.at(-1);
const counts = (view) => view.items.map(({ key, count }) => [key, count]);
const ALL_TOTALS = {
  sum: { sum: 'v' },
  avg: { avg: 'v' },
  min: { min: 'v' },
  max: { max: 'v' },
  distinct: { distinct: 'v' },
};

describe('aggregate', () => {
  it('skips blanks, and counts each element of an array', () => {
    expect(latest(valuesOf([1, null, [2, 2, NaN], [], 7n]).index.aggregate({ totals: ALL_TOTALS }))).toEqual({
      count: 5,
      totals: { sum: 12, avg: 3, min: 1, max: 7n, distinct: 3 },
    });
  });

  it('gives exactly 0 once all rows are filtered out of a sum of fractions', () => {
    const { index } = valuesOf(range(3000).map((n) => n / 7));
    const queries = new BehaviorSubject({ totals: ALL_TOTALS });
    const { values } = collect(index.aggregate(queries));
    for (const lt of [2900, 1500, 1400, 0]) queries.next({ totals: ALL_TOTALS, where: { id: { lt } } });
    expect(values.at(-1)).toStrictEqual({
      count: 0,
      totals: { sum: 0, avg: undefined, min: undefined, max: undefined, distinct: 0 },
    });
  });

  it('rounds a sum once, as the operator does, whatever came and went', () => {
    const numbers = fc.array(fc.double({ noNaN: true }), { maxLength: 12 });
    const property = fc.property(numbers, numbers, (kept, gone) => {
      const { cache, index } = valuesOf([...gone, ...kept]);
      const indexed = collect(index.aggregate({ totals: { sum: { sum: 'v' } } }));
      const operator = collect(cache.connect().pipe(d.sum((x) => x.v)));
      gone.forEach((_, id) => cache.remove(id));
      expect([indexed.values.at(-1).totals.sum, operator.values.at(-1)]).toEqual(
        Array(2).fill(exactSum(kept) + 0),
      );
    });
    fc.assert(property, seeded(300));
  });

  it('emits only a different result, and nothing until a stream of queries does', () => {
    const { cache, index } = valuesOf([1, 5]);
    const queries = new Subject();
    const { values } = collect(index.aggregate(queries));
    queries.next({ totals: { most: { max: 'v' } } });
    cache.addOrUpdate({ id: 0, v: 2 });
    queries.next({ totals: { most: { max: 'v' } }, where: { v: { gt: 0 } } });
    expect(values).toEqual([{ count: 2, totals: { most: 5 } }]);
  });

  it('follows a value that flips between null and a number', () => {
    const { cache, index } = valuesOf([1, null]);
    const { values } = collect(index.aggregate({ totals: { sum: { sum: 'v' }, avg: { avg: 'v' } } }));
    for (const v of [3, null, 3]) cache.addOrUpdate({ id: 1, v });
    expect(values.map(({ totals }) => `${totals.sum} ${totals.avg}`)).toEqual(['1 1', '4 2', '1 1', '4 2']);
  });

  it('is not misled by a subscriber that changes the Date it was given', () => {
    const { cache, index } = valuesOf([new Date(5), new Date(9)]);
    const { values } = collect(index.aggregate({ totals: { latest: { max: 'v' } } }));
    values[0].totals.latest.setTime(1);
    cache.addOrUpdate({ id: 2, v: new Date(7) });
    expect(values.at(-1).totals.latest).toEqual(new Date(9));
  });

  it('gives an object that is still there when one that tied with it leaves', () => {
    const [first, second] = [{ rank: 1 }, { rank: 1 }];
    const { cache, index } = indexOf([{ v: first }, { v: second }], {
      v: { of: (x) => x.v, compare: (a, b) => a.rank - b.rank },
    });
    const { values } = collect(index.aggregate({ totals: { most: { max: 'v' } } }));
    cache.remove(0);
    expect(values.at(-1).totals.most).toBe(second);
  });

  it('finds the next maximum with few passes when the largest row leaves again and again', () => {
    const compare = vi.fn((a, b) => a - b);
    const random = randomFrom(1);
    const order = range(4000).sort(() => random(3) - 1);
    const { cache, index } = indexOf(
      order.map((v) => ({ id: v, v })),
      { v: { of: (x) => x.v, compare } },
    );
    const { values } = collect(index.aggregate({ totals: { most: { max: 'v' } } }));
    for (let id = 3999; id >= 3000; id--) cache.remove(id);
    expect(values.map(({ totals }) => totals.most)).toEqual(range(1001).map((n) => 3999 - n));
    // A pass for each would take four million.
    expect(compare.mock.calls.length).toBeLessThan(800_000);
  });

  it('fails alone when a sum meets text, and names the total and the field', () => {
    const { cache, index } = valuesOf([1]);
    const [sum, max] = ['sum', 'max'].map((kind) =>
      collect(index.aggregate({ totals: { revenue: { [kind]: 'v' } } })),
    );
    cache.addOrUpdate({ id: 1, v: '2' });
    expect([sum.error.message, max.error]).toEqual([
      'index.aggregate: the total revenue needs numbers, but the field v holds text; let the field give a number',
      undefined,
    ]);
  });
});

describe('groupBy', () => {
  it('follows edits and conditions on each of 40 fields', () => {
    const names = range(40).map((n) => `f${n}`);
    const fields = Object.fromEntries(names.map((name) => [name, (x) => x[name] ?? 0]));
    const { cache, index } = indexOf([{}, {}, {}], fields);
    const where = new BehaviorSubject({});
    const views = names.map((name) =>
      record(index.groupBy(where.pipe(map((where) => ({ by: [name], where }))))),
    );
    for (const name of names) {
      cache.addOrUpdate({ id: 0, [name]: 1 });
      where.next({ [name]: 1 });
      expect(views.map(counts)).toEqual(names.map((each) => [[+(each === name), 1]]));
      where.next({});
    }
  });

  it("keeps 0, '', false and null apart, and puts the blanks last", () => {
    const { index } = indexOf([null, '', false, 0, -0, undefined, NaN, []].map((k) => ({ k })));
    expect(counts(record(index.groupBy({ by: ['k'] })))).toEqual([
      [0, 2],
      [false, 1],
      ['', 1],
      [null, 4],
    ]);
  });

  it("gives the next largest when a group's largest row leaves", () => {
    const { cache, index } = indexOf([5, 9, 7].map((v) => ({ k: 'a', v })));
    const view = record(index.groupBy({ by: ['k'], totals: { most: { max: 'v' } } }));
    cache.remove(1);
    expect(view.items).toEqual([{ key: 'a', path: ['a'], count: 2, totals: { most: 7 } }]);
  });

  it('has all groups without a size, and says so in its window', () => {
    const { cache, index } = indexOf(range(300).map((k) => ({ k })));
    const view = record(index.groupBy({ by: ['k'], offset: 100 }));
    cache.addOrUpdate({ id: 300, k: -1 });
    expect([view.items.length, view.items[0].key, view.changeSets.at(-1).window]).toEqual([
      201,
      99,
      { offset: 100, size: 201, total: 301 },
    ]);
  });

  it('replaces only the groups that an edit or a tick has changed', () => {
    const { cache, index } = indexOf(['a', 'b', 'c'].map((k) => ({ k, v: 1 })));
    const ticked = (...always) => ({ by: [{ field: 'k', always }], totals: { sum: { sum: 'v' } } });
    const queries = new BehaviorSubject(ticked());
    const view = record(index.groupBy(queries));
    cache.addOrUpdate({ id: 1, k: 'b', v: 2 });
    queries.next(ticked('c'));
    cache.remove(2);
    queries.next(ticked());
    expect(
      view.changeSets
        .slice(1)
        .map(({ changes }) => changes.map(({ reason, item }) => `${reason} ${item.key} ${item.count}`)),
    ).toEqual([['replace b 1'], ['replace c 0'], ['remove c 0']]);
  });

  it.each([0.1, 0.05, 0.3, 1 / 3, 2.5, 7])(
    'puts a value into the bin that a range from its key selects, at a step of %f',
    (step) => {
      const { index } = valuesOf(range(600).map((n) => (n - 300) / 20));
      const { items } = record(index.groupBy({ by: [{ field: 'v', step }] }));
      const selected = items.map(({ key }, i) =>
        latest(index.count({ v: { gte: key, lt: items[i + 1]?.key ?? 99 } })),
      );
      expect(selected).toEqual(items.map(({ count }) => count));
    },
  );

  it('gives a bin the decimal key that a person would write, and an infinite value its own', () => {
    const { index } = valuesOf([0.3, 0.7, -0.01, 1e300, -Infinity, null]);
    const { items } = record(index.groupBy({ by: [{ field: 'v', step: 0.1 }] }));
    expect(items.map(({ key }) => key)).toEqual([-Infinity, -0.1, 0.3, 0.7, 1e300, null]);
  });

  it('has a group for every row, and a top ten of those', () => {
    const { cache, index } = indexOf(range(20_000).map((v) => ({ k: `key ${v}`, v })));
    const totals = { sum: { sum: 'v' } };
    const view = record(index.groupBy({ by: ['k'], totals, orderBy: [{ sum: 'desc' }], size: 10 }));
    cache.addOrUpdate({ id: 3, k: 'key 3', v: 1e6 });
    expect(view.items.slice(0, 2).map(({ key }) => key)).toEqual(['key 3', 'key 19999']);
  });

  it('is right for more dashboards than the index keeps conditions for, and after many edits between two steps', () => {
    const { cache, index } = indexOf(range(2000).map((v) => ({ k: v % 3, v })));
    const queryOf = (lt) => ({ by: ['k'], where: { v: { lt }, id: { gte: 0 } } });
    const boards = range(40).map((n) => new BehaviorSubject(queryOf(1000 + n)));
    const views = boards.map((queries) => record(index.groupBy(queries)));
    for (const edits of [0, 5, 200]) {
      for (let id = 0; id < edits; id++) cache.addOrUpdate({ id, k: 0, v: 1030 + edits });
      for (const n of [39, 38, 0, 39]) {
        boards[n].next(queryOf(boards[n].value.where.v.lt + 20));
        const matching = cache.items.filter(({ v }) => v < boards[n].value.where.v.lt);
        expect(counts(views[n])).toEqual(
          [0, 1, 2].map((key) => [key, matching.filter(({ k }) => k === key).length]),
        );
      }
    }
  });
});

describe('groupedWindow', () => {
  const rows = range(600).map((v) => ({ k: v % 6, v }));

  it('gives the rows of groupedRows under scrollWindow, and keeps the same place', () => {
    const { cache, index } = indexOf(rows);
    const request = { offset: 190, size: 30, anchor: 195 };
    const indexed = record(
      index.groupedWindow({ by: ['k'], orderBy: [{ v: 'desc' }], except: [[2]], ...request }),
    );
    const options = { by: [(x) => x.k], comparer: d.descending((x) => x.v), isOpen: ({ key }) => key !== 2 };
    const plain = record(cache.connect().pipe(d.groupedRows(options), d.scrollWindow(request)));
    const edits = [
      () => cache.addOrUpdate({ id: 600, k: -1, v: 0.5 }),
      () => cache.addOrUpdate({ id: 601, k: 2, v: 1.5 }),
      () => cache.addOrUpdate({ id: 7, k: 3, v: 700 }),
      () => cache.removeWhere(({ k }) => k === 0),
    ];
    for (const edit of edits) {
      edit();
      const [ours, theirs] = [indexed, plain].map(({ items, changeSets }) => [
        items,
        changeSets.at(-1).window,
      ]);
      expect(ours).toEqual(theirs);
    }
  });

  it('sorts only the groups that the window reaches', () => {
    const compared = new Set();
    const compare = (a, b) => (compared.add(a % 6).add(b % 6), a - b);
    const { cache, index } = indexOf(rows, { v: { of: (x) => x.v, compare } });
    const view = record(index.groupedWindow({ by: ['k'], orderBy: [{ v: 'asc' }], offset: 340, size: 10 }));
    cache.addOrUpdate({ id: 0, k: 0, v: 6000 });
    expect([view.items.length, [...compared]]).toEqual([10, [3]]);
  });

  it('moves the row of an item that changes its group', () => {
    const { cache, index } = indexOf(['a', 'a', 'b'].map((k) => ({ k })));
    const view = record(index.groupedWindow({ by: ['k'], size: 10 }));
    const mark = view.changeSets[0].finder.mark(1);
    cache.addOrUpdate({ id: 0, k: 'b' });
    expect([mark.isPresent, mark.index, mark.item.item.k]).toEqual([true, 3, 'b']);
  });

  it('searches seldom when the first row leaves again and again', () => {
    const compare = vi.fn((a, b) => a - b);
    const { cache, index } = indexOf(
      range(5000).map((v) => ({ k: 0, v })),
      { v: { of: (x) => x.v, compare } },
    );
    const view = record(index.groupedWindow({ by: ['k'], orderBy: [{ v: 'asc' }], size: 5 }));
    for (let id = 0; id < 1000; id++) cache.remove(id);
    expect(view.items[1].item.v).toBe(1000);
    expect(compare.mock.calls.length).toBeLessThan(150_000);
  });
});

describe('a bad query', () => {
  it.each([
    [{ by: [{ field: 'v', step: 0 }] }, /by\[0\]\.step must be a number above 0, got 0/],
    [{ by: ['k', { field: 'v', step: NaN }] }, /by\[1\]\.step must be a number above 0, got NaN/],
    [{ by: [{ field: 'v', step: '5' }] }, /step must be a number above 0, got "5"/],
    [{ by: [{ field: 'v', steps: 5 }] }, /by\[0\]\.steps is no option/],
    [{ by: [{ field: 'v', step: 5, always: ['a'] }] }, /always\[0\] must be a number/],
    [{ by: 'k' }, /by must be an array of fields/],
    [{ by: ['missing'] }, /no field "missing"/],
    [{ by: ['k', 'k'] }, /the name "k" is used twice/],
    [{ by: ['k'], totals: { k: { sum: 'v' } } }, /the name "k" is used twice/],
    [{ by: ['k'], totals: { count: { sum: 'v' } } }, /the name "count" is used twice/],
    [{ by: ['k'], totals: { a: { median: 'v' } } }, /totals\.a\.median is no total; there are sum, avg/],
    [{ by: ['k'], totals: { a: { sum: 'v', max: 'v' } } }, /totals\.a must be an object with one of/],
    [{ by: ['k'], totals: JSON.parse('{ "__proto__": { "sum": "v" } }') }, /no total may be named __proto__/],
    [{ by: ['k'], orderBy: [{ v: 'asc' }] }, /cannot order groups by "v"; there are count, k/],
    [{ by: ['k', 'v'].map((field) => ({ field, always: range(101) })) }, /at most 10000 combinations/],
    [{ by: range(9).map(() => 'k') }, /at most 8 levels/],
    [{ by: ['k'], where: { v: { some: 3 } } }, /where\.v\.some must be an object of tests/],
  ])('is refused with its cause: %j', (query, message) => {
    expect(() => valuesOf([1]).index.groupBy(query)).toThrow(message);
  });

  it('names the path in except that is none', () => {
    expect(() => valuesOf([]).index.groupedWindow({ by: ['k'], size: 1, except: ['done'] })).toThrow(
      `index.groupedWindow: except[0] must be a path, such as ['done'], got "done"`,
    );
  });

  it('with a step on Dates ends its view, and says what to do', () => {
    const { error } = collect(
      valuesOf([new Date(0)]).index.groupBy({ by: [{ field: 'v', step: 86_400_000 }] }),
    );
    expect(error.message).toMatch(/a step needs numbers, but the field v holds a Date/);
  });

  it('never gets past the check with an error that names no call, nor shows a row past within', () => {
    const { index } = indexOf(range(80).map((v) => ({ k: v % 4, v })));
    const mine = index.within({ k: 1 });
    const anything = fc.anything({ maxDepth: 1, withBigInt: true, withDate: true, withSparseArray: true });
    const mostly = (usual) => fc.oneof({ arbitrary: usual, weight: 12 }, anything);
    const list = (each) => mostly(fc.array(mostly(each), { maxLength: 2 }));
    const object = (fields) => mostly(fc.record(fields, { requiredKeys: Object.keys(fields).slice(0, 1) }));
    const name = mostly(fc.constantFrom('k', 'v', 'id', 'count', 'a', '__proto__'));
    const field = mostly(fc.constantFrom('k', 'v', 'id'));
    const entry = (keys, values) =>
      fc.dictionary(
        keys.map((key) => (typeof key === 'string' ? key : 'x')),
        values,
        { minKeys: 1, maxKeys: 1 },
      );
    const query = object({
      by: list(
        fc.oneof(field, object({ field, step: mostly(fc.double({ min: 0 })), always: list(fc.nat(3)) })),
      ),
      totals: mostly(
        entry(name, mostly(entry(fc.constantFrom('sum', 'avg', 'min', 'max', 'distinct'), field))),
      ),
      groupOrderBy: list(entry(name, mostly(fc.constantFrom('asc', 'desc')))),
      except: list(list(fc.nat(3))),
      open: mostly(fc.boolean()),
    });
    let answered = 0;
    const property = fc.property(
      query,
      fc.constantFrom('aggregate', 'groupBy', 'groupedWindow'),
      (given, call) => {
        let stream;
        try {
          stream = mine[call]({
            ...given,
            size: 200,
            orderBy: call === 'groupBy' ? given?.groupOrderBy : [],
          });
        } catch (error) {
          return void expect(String(error)).toMatch(new RegExp(`^(Type|Range)Error: index\\.${call}: `));
        }
        const view = collect(stream);
        const rows = view.values[0]?.changes?.flatMap(({ item, items }) => items ?? [item]) ?? view.values;
        expect([view.error, rows.filter(({ item, count }) => (item ? item.k !== 1 : count > 20))]).toEqual([
          undefined,
          [],
        ]);
        view.unsubscribe();
        answered++;
      },
    );
    const { numRuns, seed } = seeded(3000);
    fc.assert(property, { numRuns, seed });
    expect(answered).toBeGreaterThan(numRuns / 10);
  });
});
