import { filter } from 'deltaset';
import fc from 'fast-check';
import { it } from 'vitest';
import { keepItems, like } from '../support/definition.js';
import { definitions } from '../support/definitions.js';
import { runPipeline, stage, steps } from '../support/run-pipeline.js';
import { pick, seeded } from '../support/seeded.js';

/** A small view of a large source, which the other definitions seldom make. */
const table = {
  ...definitions,
  'a narrow filter': ({ a, n }) => {
    const test = (item) => item.uid % [9, 70, 300][n % 3] === 0;
    return like(a, [filter(test)], keepItems(test));
  },
};
const names = [...Object.keys(table), ...Array(8).fill(['a narrow filter', 'filter', 'sort', 'top']).flat()];

/** These give a whole source for each of many rows. From thousands that makes millions, which the plain model cannot follow. */
const MULTIPLYING = ['mergeManyChanges', 'transformMany of live collections'];
function scaled(scenario) {
  const count = scenario.stages.filter(({ name }) => MULTIPLYING.includes(name)).length;
  return { ...scenario, size: Math.floor(scenario.size / (1 + 9 * count)) };
}

it('random pipelines on thousands of rows match plain code, while callbacks throw or read midway', () => {
  const scenarios = fc
    .record({
      seed: pick,
      stages: fc.array(stage(fc.noBias(fc.constantFrom(...names))), { minLength: 2, maxLength: 5 }),
      steps,
      foreign: fc.noBias(fc.oneof(fc.constant(0), fc.nat(511))),
      size: fc.noBias(fc.constantFrom(1000, 2000, 4000)),
    })
    .map(scaled);
  fc.assert(
    fc.property(scenarios, (scenario) => runPipeline(table, { ...scenario, meddles: true })),
    { ...seeded(20), endOnFailure: true },
  );
});
