import { measure } from '../processes.js';
import { figure, table, times } from '../report.js';
import type { Output, Settings } from '../settings.js';
import { GROWTH_CASES, HEADLINE } from '../suites/growth-cases.js';
import { PATTERNS } from '../suites/growth-patterns.js';
import { PARENT_CASES } from '../suites/parents.js';
import { SMALL_SIZES } from '../suites/small.js';

export async function memory({ size, runs }: Settings): Promise<Output> {
  const [[usual], [large]] = [
    await measure([['footprint', size]], runs),
    await measure([['footprint', 10 * size]], runs),
  ];
  const [[fewParents], [manyParents]] = [
    await measure([['parents', size / 10]], 1),
    await measure([['parents', size]], 1),
  ];
  const perParent = (title: string, key: string, most: string): string[] => [
    `Bytes an order: ${title}`,
    figure(fewParents[key]),
    figure(manyParents[key]),
    most,
  ];
  const row = (title: string, key: string, most: string): string[] => [
    title,
    figure(usual[key]),
    figure(large[key]),
    most,
  ];
  return {
    memory: table(
      ['Rows', figure(size), figure(10 * size), 'At most'],
      [
        row('Bytes a row: a source and one window', 'first', '100'),
        row('Bytes a row: each further window', 'further', '16'),
        row('An edit, µs', 'editUs', '3 times the first'),
        ...Object.keys(PARENT_CASES).map((name) =>
          perParent(`\`${name}\``, name, name === 'group' ? '800' : '600'),
        ),
        perParent('a Map of arrays', 'plain', ''),
      ],
    ),
  };
}

export async function small({ size, runs }: Settings): Promise<Output> {
  const [figures] = await measure([['small', size / 10]], runs);
  const rows = SMALL_SIZES.map((n) => [
    `${n}`,
    ...['create', 'edit', 'recompute'].map((what) => figure(figures[`${n}|${what}`])),
  ]);
  const wins = SMALL_SIZES.find((n) => figures[`${n}|edit`] < figures[`${n}|recompute`]);
  const verdict = wins
    ? `Of these sizes, ${wins} rows is the first at which an edit beats a recompute.`
    : 'An edit beats a recompute at none of these sizes.';
  return {
    small: `${table(['Rows', 'Create and subscribe, µs', 'Edit, µs', 'Recompute, µs'], rows)}\n\n${verdict}`,
  };
}

export async function growth({ size, runs, match }: Settings): Promise<Output> {
  const rows: string[][] = [];
  const patterns = Object.keys(PATTERNS);
  for (const [name, { cacheOnly, isLinear }] of Object.entries(GROWTH_CASES).filter(([name]) =>
    match.test(name),
  )) {
    for (const kind of cacheOnly ? (['cache'] as const) : (['list', 'cache'] as const)) {
      const [f] = await measure([['growth', name, kind, size / 2]], name === HEADLINE ? runs : 1);
      const cells = patterns.map((pattern) => {
        const [small, large, worst] = ['small', 'large', 'large worst'].map((of) => f[`${pattern}|${of}`]);
        const verdict = large > 3 * small && !isLinear ? ', not met' : '';
        return `${times(large / small)}${verdict}: ${figure(large)} (${figure(worst)})`;
      });
      rows.push([`${name}; ${kind}`, ...cells]);
      console.error(rows.at(-1)!.join(' | '));
    }
  }
  const legend =
    `The growth of a change's median cost from ${figure(size / 2)} to ${figure(5 * size)} rows, at most 3x: ` +
    'that median in µs at the larger size (and the worst).';
  return { printed: `${legend}\n\n${table(['Operators', ...patterns], rows)}` };
}
