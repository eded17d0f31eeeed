import { escapeIdentifier as quote } from 'pg';
import { SetUpError } from '../failures.js';
import type { Catalog, Column, Relation } from './catalog.js';
import { Hierarchy } from './hierarchy.js';

/** A relation whose changes the publication sends: a table, or one of its partitions. */
export interface Part {
  readonly relation: Relation;
  /** The tables that hold its rows: itself, or its partitions. */
  readonly leaves: Relation[];
  /**
   * The columns in the order of `select *`. Only a generated column that the stream leaves out counts as `generated`
   * here.
   */
  readonly columns: Column[];
  readonly identity: 'full' | string[];
  readonly hasFilter: boolean;
  /** Whether the role may select from it directly. If not, its rows are read through the followed table. */
  readonly isReadable: boolean;
}

export interface TablePlan {
  readonly root: Relation;
  readonly parts: Part[];
}

function need(holds: unknown, fault: string, cure?: string): asserts holds {
  if (!holds) throw new SetUpError(cure ? `${fault}. Run: ${cure}` : fault);
}

const full = ({ name }: Relation): string => `ALTER TABLE ${name} REPLICA IDENTITY FULL;`;
const leavesOf = (tree: Relation[]): Relation[] => tree.filter(({ kind }) => kind === 'r');

/** From version 18, the updates of such a table fail unless its generated columns are published. */
const needsGenerated = ({ serverVersion }: Catalog, { identity, columns }: Relation): boolean =>
  serverVersion >= 180_000 && identity === 'full' && columns.some(({ generated }) => generated?.isStored);

/**
 * Refuses a set-up under which the caches could differ from the tables. Each error names SQL that is safe to run at
 * that point.
 */
export function planOf(catalog: Catalog, publicationName: string, tables: string[]): TablePlan[] {
  const { walLevel, role } = catalog;
  const hierarchy = new Hierarchy(catalog);
  need(
    !catalog.isStandby,
    'the server is a standby, which cannot tell how far it is behind its primary. Connect to the primary',
  );
  need(
    walLevel === 'logical',
    `wal_level is ${walLevel}`,
    'ALTER SYSTEM SET wal_level = logical; and restart the server.',
  );
  const trees = tables.map((table) => checkTree(table, hierarchy.treeOf(table), hierarchy, role));
  checkPublication(catalog, quote(publicationName), trees, hierarchy);
  const plans = trees.map((tree) => ({ root: tree[0], parts: partsOf(catalog, tree, hierarchy) }));
  for (const { name, hasRowSecurity } of catalog.relations) {
    need(
      !hasRowSecurity,
      `${name} has row-level security, which replication ignores, so filter rows in the views`,
      `ALTER ROLE ${role} BYPASSRLS;`,
    );
  }
  return plans;
}

function checkTree(table: string, tree: Relation[], hierarchy: Hierarchy, role: string): Relation[] {
  need(
    tree.length > 0,
    `there is no table ${quote(table)} on the search path. Check its case, write schema.table, or run: CREATE TABLE ${quote(table)} (…);`,
  );
  const [{ schema, isUsable }] = tree;
  need(isUsable, `${role} may not use the schema ${schema}`, `GRANT USAGE ON SCHEMA ${schema} TO ${role};`);
  for (const { kind, name } of tree)
    need('rp'.includes(kind), `${name} is a view or foreign, and has no changes to follow`);
  // The replica identity is checked first: publishing a table that has none would make its updates fail.
  for (const leaf of leavesOf(tree)) {
    need(
      leaf.isLogged,
      `${leaf.name} is not logged, so its changes are not sent`,
      `ALTER TABLE ${leaf.name} SET LOGGED;`,
    );
    needIdentity(leaf, hierarchy.senderOf(leaf));
  }
  return tree;
}

function needIdentity(relation: Relation, sender: Relation | undefined): void {
  const fault = `${relation.name} has no replica identity: no primary key, or one that is deferrable`;
  // REPLICA IDENTITY FULL is no cure here, since it needs every column to be published.
  if (sender?.listing?.columns || relation.columns.some(({ generated }) => generated?.isStored === false))
    need(relation.identity, `${fault}. Give it a primary key whose columns are published`);
  need(relation.identity, fault, full(relation));
}

function checkPublication(catalog: Catalog, name: string, trees: Relation[][], hierarchy: Hierarchy): void {
  const { publication } = catalog;
  const withGenerated = leavesOf(trees.flat()).find(
    (leaf) => needsGenerated(catalog, leaf) && !hierarchy.senderOf(leaf),
  );
  const generated = '(publish_generated_columns = stored)';
  need(
    publication,
    `there is no publication ${name}`,
    `CREATE PUBLICATION ${name} FOR TABLE ${trees.map(([root]) => root.name).join(', ')}${withGenerated ? ` WITH ${generated}` : ''};`,
  );
  need(
    !withGenerated || publication.sendsGenerated,
    `${withGenerated?.name} has generated columns in its replica identity`,
    `ALTER PUBLICATION ${name} SET ${generated};`,
  );
  need(
    publication.sendsAll,
    `the publication ${name} leaves out some kinds of change. If it has other tables, they will need a replica identity too`,
    `ALTER PUBLICATION ${name} SET (publish = 'insert, update, delete, truncate');`,
  );
  for (const tree of trees) {
    const leaves = leavesOf(tree);
    const missing = leaves.filter((leaf) => !hierarchy.senderOf(leaf));
    if (missing.length === 0) continue;
    const table = missing.length < leaves.length ? missing[0].name : tree[0].name;
    need(
      false,
      `${table} is not in the publication ${name}`,
      `ALTER PUBLICATION ${name} ADD TABLE ${table};`,
    );
  }
}

function partsOf(catalog: Catalog, tree: Relation[], hierarchy: Hierarchy): Part[] {
  const [root] = tree;
  const senders = new Map<Relation, Relation[]>();
  for (const leaf of leavesOf(tree)) {
    const sender = hierarchy.senderOf(leaf)!;
    if (!senders.has(sender)) senders.set(sender, []);
    senders.get(sender)!.push(leaf);
  }
  return Array.from(senders, ([relation, leaves]) => {
    need(
      tree.includes(relation),
      `the changes of ${root.name} are published as those of ${relation.name}. Follow that table, or turn publish_via_partition_root off`,
    );
    const columns = columnsOf(catalog, root, relation);
    const identity = identityOf(relation, leaves, columns);
    const isReadable = relation.isUsable && columns.every((column) => column.isReadable);
    need(
      isReadable || root.isReadable,
      `${catalog.role} may not read ${root.name}`,
      `GRANT SELECT ON ${root.name} TO ${catalog.role};`,
    );
    // A table whose whole schema is published has no filter, whatever its own entry says.
    const hasFilter = Boolean(relation.listing?.hasFilter) && !relation.schemaListing;
    return { relation, leaves, columns, identity, hasFilter, isReadable };
  });
}

function columnsOf({ publication }: Catalog, root: Relation, relation: Relation): Column[] {
  const listed = relation.listing?.columns;
  return root.columns.flatMap(({ name }) => {
    const column = relation.columns.find((column) => column.name === name)!;
    if (listed && !listed.includes(column.number)) return [];
    const isSent = listed || (publication!.sendsGenerated && column.generated?.isStored);
    return [isSent ? { ...column, generated: null } : column];
  });
}

function identityOf(relation: Relation, leaves: Relation[], columns: Column[]): Part['identity'] {
  needIdentity(relation, relation);
  const { name, listing } = relation;
  const identity = relation.identity!;
  for (const leaf of leaves) {
    const fits = leaf.identity === 'full' || JSON.stringify(leaf.identity) === JSON.stringify(identity);
    need(
      fits,
      `${leaf.name} has another replica identity than ${name}`,
      listing?.columns ? undefined : full(leaf),
    );
  }
  const isSent = (key: string): boolean => columns.some((it) => it.name === key && !it.generated);
  const fault = `a column of the replica identity of ${name} is not sent`;
  if (identity === 'full' || identity.every(isSent)) return identity;
  need(!listing?.columns, `${fault}. Put it in the publication's list of columns`);
  need(false, `${fault}, as it is generated, or not among the followed table's`, full(relation));
}
