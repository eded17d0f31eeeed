import { escapeIdentifier as quote } from 'pg';
import type { Catalog, Column, Relation } from './catalog.js';
import { SetUpError } from './failures.js';

/** A relation whose changes the publication sends: a table, or one of its partitions. */
export interface Part {
  readonly relation: Relation;
  /** In the order of `select *`. Those with `generatedAs` are not sent. */
  readonly columns: Column[];
  readonly identity: 'full' | string[];
  readonly estimate: number;
}

function need(holds: unknown, fault: string, cure?: string): asserts holds {
  if (!holds) throw new SetUpError(cure ? `${fault}. Run: ${cure}` : fault);
}

/** The parts of each table. Refuses a set-up under which the caches could differ from the tables. */
export function planOf(catalog: Catalog, publicationName: string, tables: string[]): Part[][] {
  const { walLevel, publication, role } = catalog;
  const name = quote(publicationName);
  need(
    walLevel === 'logical',
    `wal_level is ${walLevel}`,
    'ALTER SYSTEM SET wal_level = logical; and restart the server.',
  );
  const trees = tables.map((table) => {
    const tree = catalog.relations.filter((relation) => relation.table === table);
    need(
      tree.length > 0,
      `there is no table ${quote(table)} on the search path. Check its case, write schema.table, or run: CREATE TABLE ${quote(table)} (…);`,
    );
    for (const { kind, name, schema, isUsable } of tree) {
      need(
        isUsable,
        `${role} may not use the schema ${schema}`,
        `GRANT USAGE ON SCHEMA ${schema} TO ${role};`,
      );
      need('rp'.includes(kind), `${name} is a view or foreign, and has no changes to follow`);
    }
    return tree;
  });
  need(
    publication,
    `there is no publication ${name}`,
    `CREATE PUBLICATION ${name} FOR TABLE ${trees.map(([root]) => root.name).join(', ')};`,
  );
  need(
    publication.sendsAll,
    `the publication ${name} leaves out some kinds of change`,
    `ALTER PUBLICATION ${name} SET (publish = 'insert, update, delete, truncate');`,
  );
  return trees.map((tree) => partsOf(tree, name, role));
}

function partsOf(tree: Relation[], publication: string, role: string): Part[] {
  const published = tree.filter((relation) => relation.published);
  const isUnder = (part: Relation, { oid, path }: Relation): boolean =>
    part.kind === 'p' ? path.includes(part.oid) : part.oid === oid;
  const leaves = tree.filter(({ kind }) => kind === 'r');
  for (const leaf of leaves) {
    const { name } = published.length > 0 ? leaf : tree[0];
    need(
      published.some((part) => isUnder(part, leaf)),
      `${name} is not in the publication ${publication}`,
      `ALTER PUBLICATION ${publication} ADD TABLE ${name};`,
    );
  }
  return published.map((relation) => {
    const { name } = relation;
    const columns = tree[0].columns.flatMap(({ name }) => {
      const column = relation.columns.find((column) => column.name === name)!;
      if (!relation.hasColumnList) return [column];
      return relation.published!.includes(name) ? [{ ...column, generatedAs: null }] : [];
    });
    const own = leaves.filter((leaf) => isUnder(relation, leaf));
    const identity = identityOf(relation, own, columns);
    need(
      columns.every(({ isReadable }) => isReadable),
      `${role} may not read ${name}`,
      `GRANT SELECT ON ${name} TO ${role};`,
    );
    need(
      !relation.hasRowSecurity,
      `${name} has row-level security, which replication ignores, so filter rows in the views`,
      `ALTER ROLE ${role} BYPASSRLS;`,
    );
    return { relation, columns, identity, estimate: own.reduce((sum, { estimate }) => sum + estimate, 0) };
  });
}

function identityOf({ name, identity }: Relation, leaves: Relation[], columns: Column[]): Part['identity'] {
  const full = (name: string): string => `ALTER TABLE ${name} REPLICA IDENTITY FULL;`;
  need(identity, `${name} has no replica identity: no primary key, or one that is deferrable`, full(name));
  for (const leaf of leaves) {
    const fits = leaf.identity === 'full' || JSON.stringify(leaf.identity) === JSON.stringify(identity);
    need(fits, `${leaf.name} has another replica identity than ${name}`, full(leaf.name));
  }
  const isSent = (key: string): boolean => columns.some((it) => it.name === key && it.generatedAs === null);
  need(
    identity === 'full' || identity.every(isSent),
    `a column of the replica identity of ${name} is generated, or not in the publication's list. List it, or run: ${full(name)}`,
  );
  return identity;
}
