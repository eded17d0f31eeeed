import fc from 'fast-check';
import { describe, it } from 'vitest';
import { definitions } from '../support/definitions.js';
import { runPipeline, stage, steps } from '../support/run-pipeline.js';
import { pick, seeded } from '../support/seeded.js';

describe.each(Object.keys(definitions))('%s', (name) => {
  it.each([
    ['list', 0],
    ['cache', 1],
  ])('matches its plain definition on a %s', (_, firstInput) => {
    const scenarios = fc.record({ seed: pick, stages: fc.tuple(stage(fc.constant(name))), steps });
    fc.assert(
      fc.property(scenarios, (scenario) => runPipeline(definitions, { ...scenario, firstInput })),
      seeded(60),
    );
  });
});
