import { explain } from './explain.js';
import type { Inspector } from './inspector.js';
import { textOf, textOfEmission } from './text.js';
import { type Trace, Traces } from './traces.js';

/**
 * Watches the pipelines that are subscribed from now on. That changes no result, and keeps nothing alive.
 *
 * Cost: two readings of the clock for each run of an operator, and a copy of the rows of one that emits changesets.
 * @example
 * const inspector = inspect();
 * const late = asObservableCache(flights.connect().pipe(filter(isLate)));
 * inspector.explain(late, 17).text;
 */
export function inspect(): Inspector {
  const traces = new Traces();
  const dispose = (): void => traces.dispose();
  return {
    graph() {
      const open = traces.open();
      const edgesOf = (trace: Trace): { from: number; to: number }[] =>
        [...new Set(trace.consumers)]
          .filter((consumer) => open.has(consumer))
          .map((consumer) => ({ from: traces.idOf(trace), to: traces.idOf(consumer) }));
      return {
        nodes: Array.from(open, (trace) => {
          const { name, rows = 1, runs, ms } = trace;
          return { id: traces.idOf(trace), name, rows, runs, ms };
        }),
        edges: [...open].flatMap(edgesOf),
      };
    },
    explain: (view, key) => explain(traces.open(), view, key),
    findStale: () =>
      [...traces.open()].flatMap((trace) => trace.stale().map((item) => ({ item, operator: trace.name }))),
    changesOf: (id) => traces.get(id)?.emissions.latest.map(textOfEmission) ?? [],
    itemsOf: (id, most = 10) =>
      traces
        .get(id)
        ?.entries(most)
        .map(({ item }) => textOf(item)) ?? [],
    dispose,
    [Symbol.dispose]: dispose,
  };
}
