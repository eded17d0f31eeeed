import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { collect } from '../support/collect.js';
import { GROUP_VIEWS, ROW_VIEWS, SOURCES, runIndexScenario } from '../support/index-scenario.js';
import { FIELDS, randomQueries } from '../support/random-queries.js';
import { RUNS, randomFrom, seeded } from '../support/seeded.js';

// Operands of the wrong kind are asked for on purpose.
beforeAll(() => void d.setWarningHandler(null));
afterAll(() => void d.setWarningHandler());

describe.each([
  ['rows', ROW_VIEWS],
  ['totals and groups', GROUP_VIEWS],
])('the views of %s', (_, kinds) => {
  const check = (source, size, runs) =>
    fc.assert(
      fc.property(fc.noBias(fc.nat()), (seed) => runIndexScenario(seed, source, size, kinds)),
      { ...seeded(runs), endOnFailure: true },
    );

  it.each(Object.keys(SOURCES))('over %s answer as a plain reading of each query does', (source) =>
    check(source, 40, kinds === ROW_VIEWS ? 60 : 30),
  );

  it.each(['a cache', 'a join'])('over %s of many rows do too', (source) =>
    check(source, RUNS < 1 || kinds === GROUP_VIEWS ? 600 : 3000, 3),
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
    'some',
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
