import type { TableWrite, WriteTable } from './write-table.js';
import type { Change } from './write.js';

const MOST_REFUSED = 1000;

/** Lists the rows of some refused writes in their tables. A row that several of them change gets the error of the first. */
export function noteRefusals(writes: readonly TableWrite[]): void {
  const tables = new Map<WriteTable, Map<unknown, { write: TableWrite; changes: Change[] }>>();
  for (const { table, change, write } of writes.flatMap(({ steps }) => steps)) {
    if (!tables.has(table)) tables.set(table, new Map());
    const rows = tables.get(table)!;
    if (!rows.has(change.key)) rows.set(change.key, { write, changes: [] });
    const row = rows.get(change.key)!;
    if (row.write === write) row.changes.push(change);
  }
  for (const [{ refusals }, rows] of tables) {
    refusals.addOrUpdateMany(
      Array.from(rows, ([key, { write, changes }]) => ({ key, changes, error: write.error })),
    );
    if (refusals.count > MOST_REFUSED) refusals.removeMany(refusals.keys().slice(0, -MOST_REFUSED));
  }
}
