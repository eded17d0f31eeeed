import { checkView, median } from '../measure.js';
import { randomFrom, scan } from '../rows.js';
import { type TableName, loadTable } from '../tables/all.js';
import { ORDERS, type Query, type TableView, WINDOW } from '../tables/table.js';
import { type NotedRow, editsOf, loadNotedRows } from './data.js';
import { differentSearches } from './edits.js';
import { type Question, inNotes, ofOwner } from './windows.js';

/** The others take most of a second and a copy of the rows for each view. */
export const MANY_VIEWS: TableName[] = ['deltaset, indexed', 'Zero', 'Rindle'];

async function microseconds(action: () => unknown): Promise<number> {
  const start = performance.now();
  const result = action();
  if (result instanceof Promise) await result;
  return 1000 * (performance.now() - start);
}

/** A view for each of many users, in any library: opening one, and an edit under all, in microseconds. */
export async function manyViews(name: TableName, size: number): Promise<Record<string, number>> {
  const [rows, random, count] = [loadNotedRows(size), randomFrom(1), size / 200];
  const table = await (await loadTable(name))(rows);
  const start: Query = { search: '', column: 'delay', offset: 0 };
  const cases: Record<string, [Query, Question][]> = {
    owners: Array.from({ length: count }, (_, owner) => [{ ...start, owner }, ofOwner(owner)]),
    searches: differentSearches(rows, count).map((note) => [{ ...start, note }, inNotes(note)]),
  };
  const figures: Record<string, number> = {};
  for (const [kind, queries] of Object.entries(cases)) {
    const [views, opens, edits]: [TableView[], number[], number[]] = [[], [], []];
    for (const [query] of queries)
      opens.push(await microseconds(async () => views.push(await table.open(query))));
    for (const row of editsOf(rows, 2 * count, random))
      edits.push(await microseconds(() => table.replace([(rows[row.id] = row)])));
    for (let i = 0; i < count; i += 20) {
      const expected = scan(rows, (row) => queries[i][1].test(row as NotedRow), ORDERS.delay, WINDOW);
      checkView(
        `${name}, ${kind} ${i}`,
        (await views[i].read()).map(({ key }) => key),
        expected.map(({ key }) => key),
      );
    }
    for (const view of views) await view.close();
    Object.assign(figures, { [`${kind}|open`]: median(opens), [`${kind}|edit`]: median(edits) });
  }
  return figures;
}
