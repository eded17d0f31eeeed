// Two indexes hold the same rows within a condition, and get the same edits of those. One also has other rows.
import * as d from 'deltaset';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { inspect } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { collect } from '../support/collect.js';
import { ODD_VALUES } from '../support/odd-values.js';
import { randomFrom, seeded } from '../support/seeded.js';
import { warningsOfEachTest } from '../support/warnings.js';

const warnings = warningsOfEachTest();
const range = (length) => Array.from({ length }, (_, n) => n);

const FIELDS = {
  tenant: (x) => x.tenant,
  level: (x) => x.level,
  n: (x) => x.n,
  odd: (x) => x.odd,
  name: {
    of: (x) => x.name,
    compare(a, b) {
      if (typeof a !== 'string' || typeof b !== 'string')
        throw new Error(`cannot compare ${inspect([a, b])}`);
      return a.localeCompare(b);
    },
  },
  inner(x) {
    if (!x.inner) throw new Error(`${x.id} has no inner`);
    return x.inner.v;
  },
};

const bytes = (n) => Buffer.from([0, 0, 0, n]);
/** A condition, the fields of a row within it, and those of a row outside. */
const WALLS = [
  [{ tenant: bytes(200) }, () => ({ tenant: bytes(200) }), (n) => ({ tenant: bytes(201 + (n % 50)) })],
  [{ level: { gte: 5 } }, (n) => ({ level: 5 + (n % 3) }), (n) => ({ level: [n % 5, null, 'high'][n % 3] })],
  [{ tenant: 1, level: 1 }, () => ({ tenant: 1, level: 1 }), (n) => ({ tenant: n % 2, level: 1 - (n % 2) })],
  [{ NOT: { tenant: { startsWith: 'b' } } }, (n) => ({ tenant: `a${n % 3}` }), (n) => ({ tenant: `b${n}` })],
];

function objectsIn(value, found = new Set()) {
  if (typeof value !== 'object' || value === null || found.has(value)) return found;
  found.add(value);
  if (Array.isArray(value) || value.constructor === Object)
    for (const each of Object.values(value)) objectsIn(each, found);
  return found;
}

function run(seed, insideCount, outsideCount) {
  const random = randomFrom(seed);
  const one = (values) => values[random(values.length)];
  const [wall, inside, outside] = one(WALLS);
  const makers = range(1 + random(4)).map(() => one(ODD_VALUES));
  const odd = (from = makers) => one(from)(random(4));
  const riskInside = one([0, 0, 0.03 / Math.sqrt(insideCount)]);
  const row = (id, isInside) => {
    const isBad = () => random(10_000) < 10_000 * (isInside ? riskInside : 0.1);
    return {
      id,
      ...(isInside ? inside : outside)(random(1000)),
      n: random(12),
      odd: odd(isInside || random(2) ? makers : ODD_VALUES),
      name: isBad() ? odd(ODD_VALUES) : one(['a', 'b', 'Ä', 'c']),
      inner: isBad() ? null : { v: random(3) },
    };
  };
  const [alone, shared] = [new d.SourceCache((x) => x.id), new d.SourceCache((x) => x.id)];
  const both = (edit) => [alone, shared].forEach(edit);
  const foreign = new Set();
  const addOthers = (count) => {
    const rows = range(count).map(() => row(-1 - random(2 * outsideCount), false));
    objectsIn(rows, foreign);
    shared.addOrUpdateMany(rows);
  };
  const addOwn = (count) => {
    const rows = range(count).map(() => row(random(2 * insideCount), true));
    both((cache) => cache.addOrUpdateMany(rows));
  };
  addOthers(outsideCount >> 1);
  addOwn(random(4) ? insideCount : 0);
  addOthers(outsideCount >> 1);
  const indexes = [alone, shared].map((cache) => d.createIndex(cache, FIELDS));

  const operand = () =>
    [odd()]
      .flat(2)
      .find(
        (v) => v !== undefined && v?.constructor !== Object && !Object.hasOwn(Object(v), 'constructor'),
      ) ?? null;
  const where = () =>
    one([
      () => ({}),
      () => ({}),
      () => ({ n: random(12) }),
      () => ({ n: { lt: random(12) }, name: { gte: 'b' } }),
      () => ({ odd: operand() }),
      () => ({ odd: { in: [operand(), operand()] }, n: { not: 3 } }),
      () => ({ odd: { gte: operand() } }),
      () => ({ OR: range(5).map(() => ({ odd: { lt: operand() } })) }),
      () => ({ OR: [{ inner: 1 }, { name: { contains: 'a' } }] }),
    ])();
  const query = (offset = one([0, 0, random(insideCount)])) => ({
    where: where(),
    orderBy: range(random(3)).map(() => ({
      [one(['n', 'n', 'odd', 'name', 'inner'])]: one(['asc', 'desc']),
    })),
    offset,
    size: one([1, 5, 20]),
    anchor: one([undefined, offset, 'end']),
  });
  const someTotals = () => ({
    a: { [one(['min', 'max', 'distinct'])]: one(['odd', 'n', 'name']) },
    b: { [one(['sum', 'avg'])]: one(['n', 'n', 'n', 'n', 'inner', 'odd']) },
  });
  const someLevels = () => one([['odd'], ['name', 'odd'], [{ field: 'n', step: 5 }], ['inner', 'n']]);
  const groupOrder = () => one([[], [{ count: 'desc' }], [{ a: 'asc' }]]);
  const queryMakers = {
    window: () => query,
    aggregate:
      (totals = someTotals()) =>
      () => ({ where: where(), totals }),
    groupBy:
      (by = someLevels(), totals = someTotals()) =>
      () => ({ ...query(0), by, totals, orderBy: groupOrder() }),
    groupedWindow:
      (by = someLevels(), totals = someTotals()) =>
      () => ({ ...query(), by, totals, groupOrderBy: groupOrder() }),
  };
  const views = [];
  const open = () => {
    const kind = one(['connect', 'count', 'countBy', 'countBy', 'window', ...Object.keys(queryMakers)]);
    const [next, field] = [queryMakers[kind]?.() ?? where, one(['odd', 'odd', 'n', 'inner'])];
    const queries = new BehaviorSubject(next());
    const ask = (part) => (kind === 'countBy' ? part.countBy(field, queries) : part[kind](queries));
    views.push({
      change: () => queries.next(next()),
      sides: indexes.map((index) => collect(ask(index.within(wall)))),
    });
    // Others' views make the index build its accelerators from their rows.
    collect(indexes[1].countBy(one(['odd', 'n'])));
    collect(indexes[1].window(query()));
  };
  const withOwn = (act) => () => alone.count > 0 && act(one(alone.items));
  const ownEdits = [
    () => addOwn(one([1, 1, 1, 3, 12, insideCount])),
    withOwn(({ id }) => both((cache) => cache.remove(id))),
    withOwn(({ id }) => both((cache) => cache.refresh(id))),
    withOwn((item) => {
      // It crosses the wall.
      alone.remove(item.id);
      shared.addOrUpdate({ ...item, ...outside(random(1000)) });
    }),
    () => one(views).change(),
    open,
  ];
  const otherEdits = [
    () => addOthers(one([1, 1, 20, outsideCount])),
    () => shared.removeWhere(({ id }) => id < 0 && random(10) > 0),
    () => shared.items.forEach(({ id }) => id < 0 && random(20) === 0 && shared.refresh(id)),
  ];
  // A row that has crossed the wall keeps its place of arrival in one cache alone, so it is not reused.
  const dropCrossed = () => shared.removeWhere(({ id }) => id >= 0 && !alone.has(id));

  range(5).forEach(open);
  for (let step = 0; step < 25; step++) {
    const edit = one(ownEdits);
    if (edit === open) open();
    d.transaction(() => {
      if (random(2)) one(otherEdits)();
      if (edit !== open) edit();
      if (random(2)) one(otherEdits)();
    });
    dropCrossed();
    if (random(3) === 0) one(otherEdits)();
    for (const { sides } of views) {
      const said = sides.map(({ values }) =>
        values.splice(0).map((v) => (typeof v === 'number' ? v : { ...v, finder: undefined })),
      );
      const [expected, actual] = said.map((values, side) =>
        inspect([values, sides[side].error?.message], { depth: 9, maxArrayLength: null }),
      );
      expect(actual).toBe(expected);
      const handedOut = said[1].flatMap(({ changes = [], totals }) => [
        totals,
        ...changes.flatMap(({ key, item, items = [] }) => [key, item, ...items]),
      ]);
      expect([...objectsIn(handedOut)].filter((object) => foreign.has(object))).toEqual([]);
    }
  }
}

describe('the views within a condition', () => {
  it.each([
    [15, 15, 60],
    [15, 1500, 8],
    [400, 1500, 3],
  ])('say the same of %i rows, whatever %i others hold', (insideCount, outsideCount, runs) => {
    fc.assert(
      fc.property(fc.noBias(fc.nat()), (seed) => run(seed, insideCount, outsideCount)),
      { ...seeded(runs), endOnFailure: true },
    );
  });

  it('show one tenant of a thousand whose ids are bytes', () => {
    const idOf = (n) => Buffer.from(Uint32Array.of(n).buffer).reverse();
    const cache = new d.SourceCache(
      (x) => x.id,
      range(1000).map((id) => ({ id, tenant: idOf(id) })),
    );
    const mine = d.createIndex(cache, FIELDS).within({ tenant: idOf(200) });
    const [first, second] = [d.asObservableCache(mine.connect()), collect(mine.count())];
    cache.addOrUpdateMany([200, 201].map((n) => ({ id: -n, tenant: new Uint8Array(idOf(n)) })));
    expect([first.keys(), second.values]).toEqual([
      [200, -200],
      [1, 2],
    ]);
  });

  it("fail for a field that throws on a row of theirs, and not on another's", () => {
    const cache = new d.SourceCache(
      (x) => x.id,
      [1, 2].map((id) => ({ id, tenant: id, inner: { v: 1 } })),
    );
    const index = d.createIndex(cache, FIELDS);
    const count = (tenant) => collect(index.within({ tenant }).count({ inner: 1 }));
    const before = [count(1), count(2)];
    cache.addOrUpdate({ id: 3, tenant: 2 });
    for (const [first, second] of [before, [count(1), count(2)]])
      expect([first.error, first.values, second.error.message]).toEqual([undefined, [1], '3 has no inner']);
  });

  it('leave out a row on which the condition itself throws, and warn', () => {
    const cache = new d.SourceCache((x) => x.id, [{ id: 1, inner: { v: 1 } }]);
    const count = collect(
      d
        .createIndex(cache, FIELDS)
        .within({ inner: { not: 2 } })
        .count(),
    );
    cache.addOrUpdate({ id: 2 });
    expect([count.error, count.values, warnings]).toEqual([
      undefined,
      [1],
      [expect.stringMatching(/left out.*2 has no inner/)],
    ]);
  });

  it('compare only their own few rows, though the condition is no equality', () => {
    const compare = vi.fn((a, b) => a - b);
    const cache = new d.SourceCache(
      (x) => x.id,
      range(5000).map((id) => ({ id })),
    );
    const index = d.createIndex(cache, { id: (x) => x.id, rank: { of: (x) => x.id % 7, compare } });
    const count = collect(index.within({ id: { lt: 14 } }).count({ rank: { gt: 4 } }));
    expect([count.values, compare.mock.calls.length]).toEqual([[4], 14]);
  });
});
