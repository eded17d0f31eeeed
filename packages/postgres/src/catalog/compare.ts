import { Drift } from '../failures.js';
import type { Catalog, Relation } from './catalog.js';
import type { TablePlan } from './plan.js';

/** Catalog changes that may or may not have changed rows. The replication stream will decide that. */
export interface Doubts {
  /**
   * The tables that have a new file. That is harmless if the transaction which made the file has streamed a TRUNCATE.
   */
  readonly files: Relation[];
  /** The column types that have a new enum label. Rows may already have been written with it under an earlier name. */
  readonly types: number[];
}

const altered = (): Drift => new Drift('a table or the publication has been altered');

/** The parts of a catalog in which any difference calls for a new snapshot, as text. */
function fingerprintOf(catalog: Catalog): string {
  return JSON.stringify({
    ...catalog,
    types: catalog.types.map((type) => ({ ...type, labels: 0 })),
    relations: catalog.relations.map((relation) => ({
      ...relation,
      ...{ file: 0, currentFile: 0, version: 0, estimate: 0, weight: 0 },
      columns: relation.columns.map((column) => ({ ...column, version: 0 })),
    })),
  });
}

/** Throws a Drift if rows would be sent or read in another way. */
export function compareShapes(before: Catalog, now: Catalog): void {
  if (fingerprintOf(before) !== fingerprintOf(now)) throw altered();
  for (const [i, { labels }] of before.types.entries())
    for (const label in labels) if (now.types[i].labels[label] !== labels[label]) throw altered();
}

/** As `compareShapes`, but it also throws if rows have changed without appearing in the stream. */
export function compare(before: Catalog, now: Catalog, plans: TablePlan[]): Doubts {
  compareShapes(before, now);
  const parts = plans.flatMap(({ parts }) => parts);
  const senders = new Map(
    parts.flatMap(({ relation, leaves }) => leaves.map(({ oid }) => [oid, relation.oid])),
  );
  const files = now.relations.filter((relation, i) => {
    const { oid, file, columns } = before.relations[i];
    if (relation.file === file || !senders.has(oid)) return false;
    // ALTER COLUMN … USING can rewrite the values and leave the type as it was.
    if (columns.some(({ version }, j) => relation.columns[j].version !== version)) throw altered();
    if (senders.get(oid) !== oid) throw new Drift(`${relation.name} has been truncated or rewritten`);
    // A table that is not listed by name may have been unlogged for a while, and its changes then not streamed.
    return !relation.listing;
  });
  const hasNewLabel = (i: number): boolean =>
    Object.keys(now.types[i].labels).length > Object.keys(before.types[i].labels).length;
  return { files, types: now.types.flatMap(({ reachedFrom }, i) => (hasNewLabel(i) ? reachedFrom : [])) };
}
