import * as d from 'deltaset';
import fc from 'fast-check';
import { map, mergeMap } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { comparerFor, listOf } from '../support/definition.js';
import { definitions } from '../support/definitions.js';
import { runPipeline, stage, steps } from '../support/run-pipeline.js';
import { pick, seeded } from '../support/seeded.js';
import { trace } from '../support/twins.js';

const pipelinesOf = (table, foreign = fc.constant(0), more = {}) =>
  fc.property(
    fc.record({
      seed: pick,
      stages: fc.array(stage(fc.noBias(fc.constantFrom(...Object.keys(table)))), {
        minLength: 2,
        maxLength: 8,
      }),
      steps,
      foreign,
    }),
    (scenario) => runPipeline(table, { ...scenario, ...more }),
  );

describe('random pipelines', () => {
  it('match plain array code after every step', () => {
    fc.assert(pipelinesOf(definitions), seeded(1000));
  });

  it('match it too with RxJS operators between ours', () => {
    fc.assert(pipelinesOf(definitions, fc.noBias(fc.nat(4095))), seeded(1000));
  });

  it('match it too while callbacks throw, or read views, midway', () => {
    fc.assert(pipelinesOf(definitions, fc.constant(0), { meddles: true }), seeded(300));
  });

  it('give the same promised order, ties included, over direct links and over changesets', () => {
    const property = fc.property(fc.nat(), (seed) => {
      expect(
        trace(
          d,
          seed,
          map((x) => x),
        ),
      ).toEqual(trace(d, seed));
    });
    fc.assert(property, seeded(200));
  });

  const eachChange = (alter) =>
    map((changeSet) => ({ ...changeSet, changes: changeSet.changes.flatMap(alter) }));
  const faults = {
    'a move that is off by one': eachChange((c) =>
      c.reason === 'move' && c.index > 0 ? { ...c, index: c.index - 1 } : c,
    ),
    'an add that is off by one': eachChange((c) =>
      c.reason === 'add' && c.index > 0 ? { ...c, index: c.index - 1 } : c,
    ),
    'a replace that is lost': eachChange((c) => (c.reason === 'replace' ? [] : c)),
    'an edit that arrives in pieces': mergeMap((changeSet) =>
      changeSet.initial
        ? [changeSet]
        : changeSet.changes.map((change) => ({ ...changeSet, changes: [change] })),
    ),
  };

  it.each(Object.keys(faults))('catch %s', (fault) => {
    const broken = ({ a, n }) => {
      const comparer = comparerFor(a)(n);
      return listOf(a, [d.sort(comparer), faults[fault]], (items) => items.sort(comparer));
    };
    const result = fc.check(pipelinesOf({ filter: definitions.filter, broken }), {
      ...seeded(200),
      endOnFailure: true,
    });
    expect(result.failed).toBe(true);
  });
});
