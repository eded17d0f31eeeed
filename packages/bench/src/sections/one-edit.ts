import { chart } from '../chart.js';
import { WORKLOADS, type Workload } from '../contenders/contender.js';
import { type Figures, measure } from '../processes.js';
import { type Floor, figure, floorTable, table } from '../report.js';
import type { Output, Settings } from '../settings.js';
import { CONTENDER_NAMES, type ContenderName } from '../suites/workload.js';

const TITLES: Record<Workload, string> = {
  top: 'filter, top 50',
  sort: 'filter, sort all',
  group: 'group, sum',
  join: 'inner join',
};

const MOST_AN_EDIT: Record<Workload, number> = { top: 1, sort: 2, group: 2.5, join: 2 };

export async function workloads({ size, runs, match }: Settings): Promise<Output> {
  const needed: ContenderName[] = ['deltaset', 'deltaset, inspected', 'hand-written'];
  const results: { query: Workload; title: string; of: Record<string, Figures> }[] = [];
  for (const query of WORKLOADS) {
    const names = CONTENDER_NAMES.filter(
      (name) => needed.includes(name) || (match.test(name) && (name !== 'the scan' || query === 'top')),
    );
    const figures = await measure(
      names.map((name) => ['workload', name, query, size]),
      runs,
    );
    results.push({
      query,
      title: TITLES[query],
      of: Object.fromEntries(names.map((name, i) => [name, figures[i]])),
    });
  }
  const { deltaset: sorted, 'hand-written': sortedByHand } = results[WORKLOADS.indexOf('sort')].of;
  return {
    edits: floorTable('hand-written code', [
      ...results.map(({ query, title, of }): Floor => [
        `An edit: ${title}`,
        of.deltaset.medianUs,
        of['hand-written'].medianUs,
        'µs',
        MOST_AN_EDIT[query],
      ]),
      [`Load: ${TITLES.sort}`, sorted.loadMs, sortedByHand.loadMs, 'ms', 2],
    ]),
    inspected: floorTable(
      'not inspected',
      results.map(({ title, of }): Floor => [
        `An edit: ${title}`,
        of['deltaset, inspected'].medianUs,
        of.deltaset.medianUs,
        'µs',
        3,
      ]),
    ),
    workloads: table(
      ['Query and contender', 'Edit, median µs', '99th percentile', 'Load, ms', 'Bytes a row'],
      results.flatMap(({ title, of }) =>
        Object.entries(of).map(([name, f]) => [
          `${title}: ${name}`,
          ...[f.medianUs, f.p99Us, f.loadMs].map(figure),
          `${Math.round(f.bytesPerRow) || 0}`,
        ]),
      ),
    ),
    chart: chart(
      results.map(({ title, of }) => ({
        title,
        bars: Object.entries(of)
          .filter(([name]) => name !== 'deltaset, inspected')
          .map(([label, { medianUs }]) => ({ label, microseconds: medianUs })),
      })),
    ),
  };
}
