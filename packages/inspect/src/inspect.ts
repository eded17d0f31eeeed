import { endOf, explain, keyWrittenAs } from './explain.js';
import type { Inspector } from './inspector.js';
import { textOf, textOfEmission, textOfQuery } from './text.js';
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
      const groupKeys = new Map([...open].flatMap((trace) => trace.groupReaders));
      const labelOf = (trace: Trace): string | undefined =>
        trace.label ??
        (groupKeys.has(trace) ? `of the group ${textOf(groupKeys.get(trace))}` : textOfQuery(trace.query()));
      return {
        nodes: Array.from(open, (trace) => {
          const { name, rows = 1, runs, ms } = trace;
          const label = labelOf(trace);
          return { id: traces.idOf(trace), name, ...(label && { label }), rows, runs, ms };
        }),
        edges: [...open].flatMap(edgesOf),
      };
    },
    explain(view, key) {
      const open = traces.open();
      return explain(open, endOf('explain(view, key)', open, view), key, view);
    },
    explainAt(id, keyText) {
      const [open, end] = [traces.open(), traces.get(id)];
      if (!end) throw new RangeError(`explainAt(id, keyText): there is no running node ${textOf(id)}`);
      return explain(open, end, keyWrittenAs(open, end, keyText));
    },
    label(view, label) {
      endOf('label(view, label)', traces.open(), view).label = String(label);
    },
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
