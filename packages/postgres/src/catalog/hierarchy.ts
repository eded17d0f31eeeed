import type { Catalog, Relation } from './catalog.js';

/** The partitioning and inheritance among a catalog's tables, and which of them the publication sends. */
export class Hierarchy {
  private readonly byOid: Map<number, Relation>;
  private readonly children = new Map<number, Relation[]>();

  constructor(private readonly catalog: Catalog) {
    this.byOid = new Map(catalog.relations.map((relation) => [relation.oid, relation]));
    for (const { oid } of catalog.relations) this.children.set(oid, []);
    for (const relation of catalog.relations)
      for (const { oid } of relation.parents) this.children.get(oid)?.push(relation);
  }

  /** The named table, followed by all descendants whose rows a `select *` from it returns. */
  treeOf(table: string): Relation[] {
    const [, oid] = this.catalog.roots.find(([name]) => name === table) ?? [];
    const tree = new Set(oid ? [this.byOid.get(oid)!] : []);
    for (const { oid } of tree) for (const child of this.children.get(oid)!) tree.add(child);
    return [...tree];
  }

  /** The relation under whose name a leaf table's changes are streamed, or undefined if they are not published. */
  senderOf(leaf: Relation): Relation | undefined {
    const { publication } = this.catalog;
    const line = [leaf];
    for (const { isPartition, parents } of line)
      if (isPartition && parents.length > 0) line.push(this.byOid.get(parents[0].oid)!);
    if (!publication || line.some(({ listing }) => listing?.isExcepted)) return undefined;
    const top = line.filter((it) => publication.hasAllTables || it.listing || it.schemaListing).at(-1);
    return top && (publication.isViaRoot ? top : leaf);
  }
}
