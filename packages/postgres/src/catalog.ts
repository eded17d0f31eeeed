import type { Client } from 'pg';
import { SetUpError } from './failures.js';

export interface Column {
  name: string;
  typeOid: number;
  /** As SQL. So are `collation` and `generatedAs`, which the server itself has quoted. */
  type: string;
  collation: string | null;
  generatedAs: string | null;
  isReadable: boolean;
}

/** A followed table, or a partition or child of one. */
export interface Relation {
  /** The name under which the application follows it. */
  table: string;
  oid: number;
  /** From the followed table down to this one. */
  path: number[];
  /** As SQL, with its schema. */
  name: string;
  schema: string;
  kind: string;
  isUsable: boolean;
  hasRowSecurity: boolean;
  columns: Column[];
  identity: 'full' | string[] | null;
  /** Null if the publication does not send changes under this relation's name. */
  published: string[] | null;
  hasColumnList: boolean;
  rowFilter: string | null;
  estimate: number;
  /** Changes when it is truncated or rewritten. */
  file: number;
}

export interface Catalog {
  role: string;
  walLevel: string;
  publication: { sendsAll: boolean } | null;
  relations: Relation[];
}

// A catalog row's xmin changes with each ALTER of it, even one that leaves it as it was.
const CATALOG = `
with recursive tree as (
  (select distinct on (wanted) wanted, c.oid, array[c.oid::int8] as path
   from unnest($2::text[]) wanted, pg_class c join pg_namespace n on n.oid = c.relnamespace
   where c.relname in (wanted, substr(wanted, strpos(wanted, '.') + 1)) and c.relkind in ('r', 'p', 'v', 'm', 'f')
     and (n.nspname || '.' || c.relname = wanted
       -- A schema that may not be used drops out of the search path. Its table is found so as to be refused by name.
       or c.relname = wanted and (pg_table_is_visible(c.oid) or not has_schema_privilege(n.oid, 'usage')))
   order by wanted, has_schema_privilege(n.oid, 'usage') desc, c.relname = wanted desc)
  union all
  select wanted, inhrelid, path || inhrelid::int8 from tree join pg_inherits on inhparent = tree.oid
), sent as materialized (select * from pg_publication_tables where pubname = $1::text)
select json_build_object(
  'role', quote_ident(current_user),
  'walLevel', current_setting('wal_level'),
  'publication', (
    select json_build_object('sendsAll', pubinsert and pubupdate and pubdelete and pubtruncate, 'version', xmin)
    from pg_publication where pubname = $1::text),
  'relations', (select coalesce(json_agg(json_build_object(
    'table', wanted, 'oid', c.oid::int8, 'path', path, 'kind', c.relkind,
    'name', format('%I.%I', n.nspname, c.relname), 'schema', quote_ident(n.nspname),
    'isUsable', has_schema_privilege(n.oid, 'usage'), 'hasRowSecurity', row_security_active(c.oid),
    'columns', (
      select coalesce(json_agg(json_build_object(
        'name', attname, 'typeOid', atttypid::int8, 'type', format_type(atttypid, atttypmod), 'version', a.xmin,
        'collation', nullif(attcollation, 0)::regcollation,
        'generatedAs', (
          select pg_get_expr(adbin, adrelid) from pg_attrdef
          where attgenerated <> '' and adrelid = attrelid and adnum = attnum),
        'labels', (
          select json_agg(enumlabel order by e.oid) from pg_enum e where enumtypid in (t.oid, typelem, typbasetype)),
        'isReadable', has_column_privilege(attrelid, attnum, 'select')) order by attnum), '[]')
      from pg_attribute a join pg_type t on t.oid = atttypid
      where attrelid = c.oid and attnum > 0 and not attisdropped),
    'identity', case when c.relreplident = 'f' then '"full"'::json else (
      select json_agg(attname order by attname)
      from pg_index join pg_attribute on attrelid = indrelid and attnum = any (indkey[0:indnkeyatts - 1])
      where indrelid = c.oid and indimmediate and indisvalid
        and (c.relreplident = 'd' and indisprimary or c.relreplident = 'i' and indisreplident)) end,
    'published', sent.attnames, 'rowFilter', sent.rowfilter, 'hasColumnList', r.prattrs is not null, 'version', r.xmin,
    'estimate', greatest(c.reltuples, 0), 'file', c.relfilenode::int8) order by wanted, path), '[]')
    from tree join pg_class c using (oid) join pg_namespace n on n.oid = c.relnamespace
    left join sent on (sent.schemaname, sent.tablename) = (n.nspname, c.relname)
    left join pg_publication_rel r
      on r.prrelid = c.oid and r.prpubid = (select oid from pg_publication where pubname = $1::text))
)::text`;

/** Query options that leave values as the server wrote them, whatever parsers the application has set. */
export const AS_TEXT = { rowMode: 'array', types: { getTypeParser: () => (text: string) => text } } as const;

export async function checkVersion(client: Client): Promise<void> {
  const { rows } = await client.query<[string]>({ ...AS_TEXT, text: 'show server_version_num' });
  if (Number(rows[0][0]) < 150_000) throw new SetUpError('it needs PostgreSQL 15 or later');
}

export async function readCatalog(client: Client, publication: string, tables: string[]): Promise<Catalog> {
  const values = [publication, tables];
  const { rows } = await client.query<[string]>({ ...AS_TEXT, name: 'catalog', text: CATALOG, values });
  return JSON.parse(rows[0][0]) as Catalog;
}

/**
 * Differs after whatever changes rows and sends none. A TRUNCATE is sent, unless it is of a partition that is
 * published as its root; but no snapshot is safe from one, so `allFiles` is for the time in which one is read.
 */
export function fingerprintOf(catalog: Catalog, allFiles: boolean): string {
  const relations = catalog.relations.map((relation) => ({
    ...relation,
    estimate: 0,
    file: allFiles || !relation.published ? relation.file : 0,
  }));
  return JSON.stringify({ ...catalog, relations });
}
