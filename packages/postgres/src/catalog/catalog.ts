// The catalog folder reads PostgreSQL's system catalog. It refuses a set-up under which the caches could differ from
// the tables (plan.ts), and detects schema changes that alter rows without appearing in the replication stream
// (compare.ts).
import { escapeLiteral } from 'pg';
import type { Settings } from '../options.js';
import type { PgConnection } from '../server/pg-connection.js';

/** A catalog row's xmin. It changes with each ALTER of that row, so it also reveals an ALTER that was later undone. */
type Version = string;

export interface Column {
  name: string;
  number: number;
  typeOid: number;
  /** The type as SQL text, quoted by the server. `collation` is in the same form. */
  type: string;
  collation: string | null;
  /**
   * For a generated column. `id` changes whenever the expression does; the expression's text cannot be read without
   * locking the table.
   */
  generated: { id: number; isStored: boolean; inputs: number[]; isBuiltIn: boolean } | null;
  isReadable: boolean;
  version: Version;
}

/** A followed table, or one of its ancestors or descendants by partitioning or inheritance. */
export interface Relation {
  oid: number;
  /** The qualified name, as SQL text. */
  name: string;
  schema: string;
  schemaVersion: Version;
  kind: string;
  isLogged: boolean;
  isPartition: boolean;
  parents: { oid: number; version: Version }[];
  isUsable: boolean;
  isReadable: boolean;
  hasRowSecurity: boolean;
  columns: Column[];
  identity: 'full' | string[] | null;
  /** How the publication lists this table itself. The next field says how it lists the table's schema. */
  listing: { columns: number[] | null; hasFilter: boolean; isExcepted: boolean; version: Version } | null;
  schemaListing: Version | null;
  /** The table's file node, which changes when the table is truncated or rewritten. */
  file: number;
  /** The latest file node, whatever the transaction's snapshot. */
  currentFile: number;
  version: Version;
  estimate: number;
  /** An estimate of the table's size that needs no ANALYZE. */
  weight: number;
}

/** A user-defined type that the followed columns use, directly or inside another type. */
export interface UserType {
  oid: number;
  /** The column types that use this type. */
  reachedFrom: number[];
  relation: number;
  fields: number[];
  labels: Record<string, Version>;
}

export interface Publication {
  sendsAll: boolean;
  hasAllTables: boolean;
  isViaRoot: boolean;
  /** Whether the publication sends generated columns. Null before PostgreSQL 18. */
  sendsGenerated: boolean | null;
  version: Version;
}

export interface Catalog {
  role: string;
  serverVersion: number;
  walLevel: string;
  isStandby: boolean;
  publication: Publication | null;
  /** The oid of each followed table, by the name that the application gave. */
  roots: [string, number][];
  relations: Relation[];
  types: UserType[];
  /** Changes when a user-defined function changes, if a generated column calls any. */
  functionsVersion: string | null;
}

/** Lower oids are built in. */
export const FIRST_USER_OID = 16_384;

export const FUNCTIONS_VERSION = `select md5(coalesce(string_agg(xmin::text, ' ' order by oid), ''))
  from pg_proc where oid >= ${FIRST_USER_OID} and provolatile = 'i'`;

// Only catalog tables are read. pg_publication_tables and pg_get_expr would wait for the locks of migrations.
const catalogSql = (publication: string, tables: string): string => `
with recursive roots as (
  select distinct on (wanted) wanted, c.oid
  from unnest(array[${tables}]::text[]) wanted, pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relname = any (array[wanted, substr(wanted, strpos(wanted, '.') + 1)]::name[])
    and c.relkind in ('r', 'p', 'v', 'm', 'f')
    and (n.nspname || '.' || c.relname = wanted
      -- A schema that may not be used drops out of the search path. Its table is found so as to be refused by name.
      or c.relname = wanted and (pg_table_is_visible(c.oid) or not has_schema_privilege(n.oid, 'usage')))
  order by wanted, has_schema_privilege(n.oid, 'usage') desc, c.relname = wanted desc
), below as (
  select oid from roots
  union
  select inhrelid from below join pg_inherits on inhparent = below.oid join pg_class c on c.oid = inhrelid
  where not inhdetachpending and relpersistence <> 't'
), above as (
  select oid from roots
  union
  select inhparent from above join pg_inherits on inhrelid = above.oid where not inhdetachpending
), reached as (
  select atttypid as root, atttypid as oid from roots join pg_attribute on attrelid = roots.oid
  where attnum > 0 and atttypid >= ${FIRST_USER_OID}
  union
  select root, part from reached join pg_type t using (oid), lateral (
    select typbasetype union all select typelem
    union all select rngsubtype from pg_range where t.oid in (rngtypid, rngmultitypid)
    union all select atttypid from pg_attribute where attrelid = typrelid and attnum > 0) parts (part)
  where part >= ${FIRST_USER_OID}
), generated as materialized (
  select adrelid, adnum, d.oid, coalesce(bool_and(refclassid not in ('pg_proc'::regclass, 'pg_operator'::regclass)), true) as is_built_in,
    coalesce(array_agg(distinct refobjsubid) filter (where refobjid = adrelid and refobjsubid not in (0, adnum)), '{}') as inputs
  from below join pg_attrdef d on adrelid = below.oid
  join pg_attribute on (attrelid, attnum) = (adrelid, adnum) and attgenerated <> ''
  left join pg_depend on classid = 'pg_attrdef'::regclass and objid = d.oid
  group by 1, 2, 3
), publication as (select *, xmin as version from pg_publication where pubname = ${publication})
select json_build_object(
  'role', quote_ident(current_user),
  'serverVersion', current_setting('server_version_num')::int,
  'walLevel', current_setting('wal_level'),
  'isStandby', pg_is_in_recovery(),
  'publication', (
    select json_build_object(
      'sendsAll', pubinsert and pubupdate and pubdelete and pubtruncate, 'hasAllTables', puballtables,
      'isViaRoot', pubviaroot, 'sendsGenerated', to_jsonb(p) ->> 'pubgencols' = 's', 'version', version)
    from publication p),
  'roots', (select coalesce(json_agg(json_build_array(wanted, oid::int8) order by wanted), '[]') from roots),
  'functionsVersion', case when exists (select from generated where not is_built_in) then (${FUNCTIONS_VERSION}) end,
  'types', (select coalesce(json_agg(json_build_object(
    'oid', oid::int8, 'reachedFrom', sources, 'relation', typrelid::int8,
    'fields', array(select attnum from pg_attribute where attrelid = typrelid and attnum > 0 and not attisdropped order by 1),
    'labels', (select coalesce(json_object_agg(e.oid, e.xmin), '{}') from pg_enum e where enumtypid = t.oid)
    ) order by oid), '[]')
    from (select oid, array_agg(root::int8 order by root) as sources from reached group by 1) r join pg_type t using (oid)),
  'relations', (select coalesce(json_agg(json_build_object(
    'oid', c.oid::int8, 'kind', relkind, 'isLogged', relpersistence = 'p', 'isPartition', relispartition,
    'name', format('%I.%I', nspname, relname), 'schema', quote_ident(nspname),
    'schemaVersion', (
      select min(xmin::text) from pg_depend
      where classid = 'pg_class'::regclass and objid = c.oid and refclassid = 'pg_namespace'::regclass),
    'parents', (
      select coalesce(json_agg(json_build_object('oid', inhparent::int8, 'version', xmin) order by inhseqno), '[]')
      from pg_inherits where inhrelid = c.oid and not inhdetachpending),
    'isUsable', has_schema_privilege(n.oid, 'usage'), 'isReadable', has_table_privilege(c.oid, 'select'),
    'hasRowSecurity', row_security_active(c.oid),
    'columns', (
      select coalesce(json_agg(json_build_object(
        'name', attname, 'number', attnum, 'typeOid', atttypid::int8, 'type', format_type(atttypid, atttypmod),
        'collation', nullif(attcollation, 0)::regcollation, 'version', a.xmin,
        'generated', case when attgenerated <> '' then (
          select json_build_object(
            'id', g.oid::int8, 'isStored', attgenerated = 's', 'inputs', inputs, 'isBuiltIn', is_built_in)
          from generated g where (adrelid, adnum) = (attrelid, attnum)) end,
        'isReadable', has_column_privilege(attrelid, attnum, 'select')) order by attnum), '[]')
      from pg_attribute a where attrelid = c.oid and attnum > 0 and not attisdropped),
    'identity', case when relreplident = 'f' then '"full"'::json else (
      select json_agg(attname order by attname)
      from pg_index join pg_attribute on attrelid = indrelid and attnum = any (indkey[0:indnkeyatts - 1])
      where indrelid = c.oid and indimmediate and indisvalid
        and (relreplident = 'd' and indisprimary or relreplident = 'i' and indisreplident)) end,
    'listing', (
      select json_build_object(
        'columns', prattrs::int2[], 'hasFilter', prqual is not null, 'version', r.xmin,
        'isExcepted', to_jsonb(r) @> '{"prexcept": true}')
      from pg_publication_rel r where prrelid = c.oid and prpubid = (select oid from publication)),
    'schemaListing', (
      select xmin from pg_publication_namespace where pnnspid = n.oid and pnpubid = (select oid from publication)),
    'file', relfilenode::int8, 'currentFile', coalesce(pg_relation_filenode(c.oid), 0)::int8, 'version', c.xmin,
    'estimate', greatest(reltuples, 0), 'weight', greatest(reltuples, pg_stat_get_live_tuples(c.oid))
    ) order by c.oid), '[]')
    from (select oid from below union select oid from above) ours
    join pg_class c using (oid) join pg_namespace n on n.oid = relnamespace)
)::text`;

/**
 * @param name The name to prepare the query under. A replication connection can neither prepare a query nor pass
 * parameters.
 */
export async function readCatalog(
  connection: PgConnection,
  { publication, tables }: Settings,
  name?: string,
): Promise<Catalog> {
  const text = catalogSql(escapeLiteral(publication), Object.keys(tables).map(escapeLiteral).join());
  const [[json]] = await connection.query({ name, text });
  return JSON.parse(json) as Catalog;
}
