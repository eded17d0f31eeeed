import { loadRows } from '../data.js';
import { Samples, checkView, milliseconds, sweepYoung } from '../measure.js';
import { type Row, fresh, randomFrom, redelayed, scan } from '../rows.js';
import { type LoadTable, ORDERS, type Query, type TableView, WINDOW, searchFor } from '../tables/table.js';
import { type TableName, loadTable } from '../tables/all.js';

export const KEYSTROKES = ['s', 'sf', 's', ''];
const START: Query = { search: '', column: 'delay', offset: 0 };

/** What a person does to a table: each action live and in plain code, by turns, in milliseconds. */
export async function actions(
  name: TableName,
  size: number,
  rounds: number,
): Promise<Record<string, number>> {
  const load = await loadTable(name);
  const [data, random, samples] = [loadRows(size), randomFrom(1), new Samples()];
  for (let round = 0; round < rounds; round++) {
    // Each side has rows of its own, so that neither finds the other's hashes or cache lines.
    const [given, rows] = [fresh(data), fresh(data)];
    const byKey = new Map<string, Row>();
    let query = START;
    const top = (): Row[] => scan(rows, searchFor(query.search), ORDERS[query.column], WINDOW);
    const act = async (action: string, live: () => Promise<TableView>, plain = top): Promise<TableView> => {
      let expected: Row[] = [];
      sweepYoung();
      samples.note(
        `${action}|plain`,
        milliseconds(() => (expected = plain())),
      );
      sweepYoung();
      const began = performance.now();
      const view = await live();
      const shown = await view.read();
      samples.note(`${action}|live`, performance.now() - began);
      checkView(`${name}, ${action}`, shown.map(essence), expected.map(essence));
      return view;
    };

    let table!: Awaited<ReturnType<LoadTable>>;
    const view = await act(
      'load',
      async () => (table = await load(given)).open(query),
      () => (rows.forEach((row) => byKey.set(row.key, row)), top()),
    );
    const steer = (action: string, change: Partial<Query>, plain?: () => Row[]): Promise<TableView> => {
      query = { ...query, ...change };
      return act(action, async () => (await view.steer(query), view), plain);
    };
    const replace = async (action: string, ids: number[], updatesMap: boolean): Promise<void> => {
      const edits = ids.map((id) => redelayed(rows, id, random));
      const [theirs, ours] = [fresh(edits), fresh(edits)];
      for (const row of ours) rows[row.id] = row;
      const plain = (): Row[] => (updatesMap && ours.forEach((row) => byKey.set(row.key, row)), top());
      await act(action, async () => (await table.replace(theirs), view), plain);
    };

    await (await act('open', async () => table.open(query))).close();
    for (const [i, search] of KEYSTROKES.entries()) await steer(`keystroke ${i}`, { search });
    for (const column of ['distance', 'origin', 'delay'] as const) await steer('sort', { column });
    await replace(
      'some',
      [...new Set(Array.from({ length: Math.min(1000, size) }, () => random(size)))],
      false,
    );
    if (table.jumps) {
      const offset = size >> 1;
      await steer('jump', { offset }, () =>
        rows
          .filter(searchFor(''))
          .sort(ORDERS.delay)
          .slice(offset, offset + WINDOW),
      );
      await view.steer((query = START));
    }
    await replace('all', [...rows.keys()], true);
    await view.close();
    await table.close();
  }
  return samples.medians();
}

const essence = ({ key, delay }: Row): string => `${key} ${delay}`;
