import * as d from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject, map } from 'rxjs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { collect } from '../support/collect.js';
import { comparerOf, facetsOf, matches, nameOf } from '../support/plain-query.js';
import { FIELDS, randomQueries } from '../support/random-queries.js';
import { RUNS, randomFrom, seeded } from '../support/seeded.js';

// Operands of the wrong kind are asked for on purpose.
beforeAll(() => void d.setWarningHandler(null));
afterAll(() => void d.setWarningHandler());

const SOURCES = {
  'a cache': (cache) => cache.connect(),
  changesets: (cache) => cache.connect().pipe(map((x) => x)),
  'a filter': (cache) => cache.connect().pipe(d.filter((x) => x.owner % 5 > 0)),
  'a join': (cache, owners) =>
    cache.connect().pipe(
      d.innerJoin(
        owners.connect(),
        (x) => x.owner % 7,
        (x, owner) => ({ ...x, word: owner.word }),
      ),
    ),
};

const expectSame = (actual, expected) => {
  if (actual.length !== expected.length || actual.some((item, i) => item !== expected[i]))
    expect([...actual]).toBe(expected);
};

/** Each opens a view, and gives its emissions and a check against the matching [key, item] pairs. */
const VIEWS = {
  window(index, query) {
    const view = record(index.window(query).pipe(validateChanges()));
    const check = (pairs) => {
      const { orderBy, size, anchor, offset: asked } = query.value;
      const { window } = view.changeSets.at(-1);
      const offset =
        anchor === 'end' ? Math.max(0, pairs.length - size) : anchor === undefined ? asked : window.offset;
      expect(window).toEqual({ offset, size, total: pairs.length });
      expectSame(
        view.items,
        pairs
          .sort(comparerOf(FIELDS, orderBy))
          .slice(offset, offset + size)
          .map(([, item]) => item),
      );
    };
    return { view, emissions: view.changeSets, check };
  },
  connect(index, query) {
    // A later operator that remembers something shows whether each change has reached it.
    const stream = index.connect(query.pipe(map(({ where }) => where)));
    const [view, sorted] = [
      record(stream.pipe(validateChanges())),
      record(stream.pipe(d.sortBy((x) => x.owner))),
    ];
    const check = (pairs) => {
      expectSame(
        [view.state.size, ...pairs.map(([key]) => view.state.get(key))],
        [pairs.length, ...pairs.map(([, item]) => item)],
      );
      expectSame(
        sorted.items.map((x) => x.owner),
        pairs.map(([, x]) => x.owner).sort((a, b) => a - b),
      );
    };
    return { view, emissions: view.changeSets, check };
  },
  count(index, query) {
    const view = collect(index.count(query.pipe(map(({ where }) => where))));
    return { view, emissions: view.values, check: (pairs) => expect(view.values.at(-1)).toBe(pairs.length) };
  },
  countBy(index, query, field) {
    const view = record(index.countBy(field, query.pipe(map(({ where }) => where))).pipe(validateChanges()));
    const check = (pairs) =>
      expect(view.items.map(({ key, count }) => `${nameOf(key)}: ${count}`).sort()).toEqual(
        facetsOf(
          FIELDS,
          pairs.map(([, item]) => item),
          field,
        ),
      );
    return { view, emissions: view.changeSets, check };
  },
};

function run(seed, source, size) {
  const random = randomFrom(seed);
  const make = randomQueries(random);
  const keyFor = make.one([(n) => n, (n) => `${(n * 7919) % 10_007}-key`, (n) => (n % 2 ? n / 2 : `é${n}`)]);
  const items = (count) => Array.from({ length: count }, () => make.item(keyFor(random(2 * size))));
  const cache = new d.SourceCache((x) => x.id, items(random(4) ? size : 0));
  const owners = new d.SourceCache((x) => x.id, [0, 1, 2, 3, 4, 5].map(make.item));
  const stream = SOURCES[source](cache, owners).pipe(
    random(2) || source === 'a join' ? d.shareChanges() : (s) => s,
  );
  const [index, truth] = [d.createIndex(stream, FIELDS), d.asObservableCache(stream)];

  const position = () => make.one([0, 0, 0, random(10), random(size)]);
  const request = (offset = position()) => ({
    offset,
    size: make.one([0, 1, 5, 20, 20, 300]),
    anchor: make.one([undefined, undefined, undefined, 'end', offset + 1]),
  });
  const views = [];
  const open = () => {
    const query = new BehaviorSubject({ where: make.where(), orderBy: make.orderBy(), ...request() });
    const scope = random(4) ? {} : make.where();
    const kind = make.one(['window', 'window', 'window', 'connect', 'count', 'countBy']);
    views.push({ query, scope, seen: 1, ...VIEWS[kind](index.within(scope), query, make.field()) });
  };
  const anItem = () =>
    make.one(make.one(views).view.items?.filter((x) => 'id' in x) ?? []) ?? make.one(cache.items);
  const withItem = (act) => () => {
    const item = cache.get((random(2) ? anItem() : make.one(cache.items))?.id ?? -1);
    if (item) act(item, make.field());
  };
  const replace = withItem((item, name) => cache.addOrUpdate({ ...item, [name]: make.value(name) }));
  const remove = withItem((item) => cache.remove(item.id));
  const reversible = [
    ...[replace, replace, replace, replace, remove, remove],
    () => cache.addOrUpdateMany(items(make.one([1, 1, 3, 12, size]))),
    () => owners.addOrUpdate(make.item(random(7))),
    () => random(4) || cache.removeWhere(() => random(20) > 0),
    () => cache.edit(() => Array.from({ length: 30 }, remove)),
  ];
  const mutate = withItem((item, name) => {
    if (item[name] instanceof Date) item[name].setTime(+make.value('date'));
    else if (name === 'labels') item.labels.push('ui');
    else item[name] = make.value(name);
    cache.refresh(item.id);
  });
  const steer = () => {
    const { query } = make.one(views);
    const { offset } = query.value;
    query.next({
      ...query.value,
      ...make.one([
        { where: make.where() },
        { orderBy: make.orderBy() },
        request(),
        request(offset + random(30)),
      ]),
    });
  };
  const rollBack = () =>
    expect(() => d.transaction(() => (make.one(reversible)(), cache.update('missing', () => {})))).toThrow(
      RangeError,
    );

  for (let n = 0; n < 5; n++) open();
  for (let step = 0; step < 30; step++) {
    d.transaction(() => {
      for (let n = make.one([1, 1, 1, 4]); n > 0; n--)
        make.one([...reversible, mutate, mutate, steer, steer, steer, rollBack])();
      if (step % 10 === 9) open();
    });
    const all = truth.keys().map((key) => [key, truth.get(key)]);
    for (const each of views) {
      if (each.view.error) throw each.view.error;
      each.check(
        all.filter(
          ([, item]) => matches(FIELDS, item, each.scope) && matches(FIELDS, item, each.query.value.where),
        ),
      );
      expect(each.emissions.length - each.seen).toBeLessThanOrEqual(1);
      each.seen = each.emissions.length;
    }
  }
  index.dispose();
  expect(views.map(({ view }) => view.completed)).not.toContain(false);
}

it.each(Object.keys(SOURCES))('an index over %s answers as a plain reading of each query does', (source) => {
  fc.assert(
    fc.property(fc.noBias(fc.nat()), (seed) => run(seed, source, 40)),
    { ...seeded(60), endOnFailure: true },
  );
});

it.each(['a cache', 'a join'])('so does one over %s of many rows', (source) => {
  fc.assert(
    fc.property(fc.noBias(fc.nat()), (seed) => run(seed, source, RUNS < 1 ? 1200 : 3000)),
    { ...seeded(3), endOnFailure: true },
  );
});

it('refuses anything that is no query with an error that names the call, and shows nothing past within', () => {
  const make = randomQueries(randomFrom(1));
  const cache = new d.SourceCache(
    (x) => x.id,
    Array.from({ length: 60 }, (_, id) => ({ ...make.item(id), owner: id % 3 })),
  );
  const mine = d.createIndex(cache, FIELDS).within({ owner: 1 });
  const words = [
    'AND',
    'OR',
    'NOT',
    'owner',
    'word',
    'mixed',
    'in',
    'not',
    'notIn',
    'gt',
    'contains',
    '__proto__',
    'constructor',
  ];
  const junk = fc.letrec((tie) => ({
    any: fc.oneof(
      { depthSize: 'medium' },
      fc.oneof(
        fc.nat(2),
        fc.constant('a'),
        fc.anything({
          withBigInt: true,
          withDate: true,
          withMap: true,
          withSparseArray: true,
          withBoxedValues: true,
          withTypedArray: true,
          withNullPrototype: true,
          maxDepth: 1,
        }),
      ),
      fc.array(tie('any'), { maxLength: 2 }),
      tie('object'),
      tie('object'),
    ),
    object: fc.dictionary(fc.constantFrom(...words), tie('any'), { maxKeys: 2 }),
  }));
  let answered = 0;
  const property = fc.property(
    junk.object,
    fc.option(fc.array(junk.any, { maxLength: 1 }), { nil: undefined, freq: 1 }),
    (where, orderBy) => {
      let streams;
      try {
        streams = [
          mine.window({ where, orderBy, size: 60 }),
          mine.connect(where),
          mine.countBy('owner', where),
        ];
      } catch (error) {
        return void expect(String(error)).toMatch(/^(Type|Range)Error: index\.window: /);
      }
      const [views, count] = [streams.map((stream) => record(stream)), collect(mine.count(where))];
      for (const { items, error } of views)
        expect([error, items.filter((x) => (x.owner ?? x.key) !== 1)]).toEqual([undefined, []]);
      expect(count.values).toEqual([views[0].items.length]);
      for (const view of [...views, count]) view.unsubscribe();
      answered++;
    },
  );
  fc.assert(property, seeded(4000));
  expect(answered).toBeGreaterThan(100);
});
