import { toCollection } from 'deltaset';
import { inspect } from 'deltaset/inspect';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { definitions } from '../../core/test/support/definitions.js';
import { runPipeline, stage, steps } from '../../core/test/support/run-pipeline.js';
import { pick, seeded } from '../../core/test/support/seeded.js';
import { layOut } from '../src/panel/layout.js';

it('changes no result of random pipelines, finds nothing stale in them, and draws them whole', () => {
  const stages = fc.array(stage(fc.noBias(fc.constantFrom(...Object.keys(definitions)))), {
    minLength: 2,
    maxLength: 6,
  });
  const property = fc.property(
    fc.record({ seed: pick, stages, steps, foreign: fc.nat(1023) }),
    (scenario) => {
      using inspector = inspect();
      const afterStep = (watchers) => {
        const graph = inspector.graph();
        expect(inspector.findStale()).toEqual([]);
        expect(layOut(graph).flatMap(({ nodes }) => nodes)).toHaveLength(graph.nodes.length);
        let shown = [];
        const stream = watchers.at(-1).subject.stream.pipe(toCollection());
        const subscription = stream.subscribe((items) => (shown = items));
        if (shown.length > 0) expect(inspector.explain(subscription, shown[0]).text).toMatch(/reaches/);
        subscription.unsubscribe();
      };
      runPipeline(definitions, { ...scenario, afterStep });
      expect(inspector.graph().nodes).toEqual([]);
    },
  );
  fc.assert(property, seeded(200));
});
