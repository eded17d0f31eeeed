import type { Settings } from '../options.js';
import type { PgConnection } from '../server/pg-connection.js';
import { POSITIONS, type Positions } from '../server/positions.js';
import { checkStandbyNames } from '../server/standby.js';
import { type Catalog, FUNCTIONS_VERSION } from './catalog.js';

export interface Probe extends Positions {
  /** While this stays the same, the catalog is unchanged, except perhaps for the privileges of roles. */
  readonly stamp: string;
  /** Whether a transaction's commit was visible to the probe. The stream can report a commit before it is visible. */
  saw(xid: number): boolean;
}

const versions = (table: string, where: string): string =>
  `array(select xmin::text from ${table} where ${where} order by 1)`;

const VERSIONS = [
  versions('pg_class', 'oid = any ($1)'),
  versions('pg_class', 'relname = any ($4)'),
  // The columns of a partition change only with its parent's.
  versions('pg_attribute', 'attrelid = any ($2) and attnum > 0'),
  versions('pg_attrdef', 'adrelid = any ($1)'),
  versions('pg_index', 'indrelid = any ($1)'),
  versions('pg_inherits', 'inhparent = any ($1)'),
  versions('pg_inherits', 'inhrelid = any ($1)'),
  versions('pg_namespace', 'oid = any (array(select relnamespace from pg_class where oid = any ($1)))'),
  versions('pg_enum', 'enumtypid = any ($3)'),
  versions('pg_publication', 'pubname = $5'),
  versions('pg_publication_rel', 'prrelid = any ($1)'),
  versions('pg_publication_namespace', 'true'),
  `case when $6 then (${FUNCTIONS_VERSION}) end`,
];

const PROBE = `select md5(concat(${VERSIONS.join()})), pg_current_snapshot(),
  current_setting('synchronous_standby_names'), current_setting('application_name'), ${POSITIONS}`;

/**
 * Returns a function that asks, in one cheap query, whether the catalog has changed and how far the write-ahead log has
 * come.
 */
export function proberOf(
  connection: PgConnection,
  { relations, types, functionsVersion }: Catalog,
  settings: Settings,
): () => Promise<Probe> {
  const values = [
    relations.map(({ oid }) => oid),
    [...relations.filter((it) => !it.isPartition).map(({ oid }) => oid), ...types.map((it) => it.relation)],
    types.map(({ oid }) => oid),
    Object.keys(settings.tables),
    settings.publication,
    functionsVersion !== null,
  ];
  return async () => {
    const [[stamp, snapshot, standbys, name, written, flushed]] = await connection.query({
      name: 'probe',
      text: PROBE,
      values,
    });
    checkStandbyNames(standbys, name);
    const [, next, ...running] = snapshot
      .match(/\d+/g)!
      .map((xid) => Number(BigInt.asUintN(32, BigInt(xid))));
    // The stream's transaction ids have 32 bits, and wrap around.
    const saw = (xid: number): boolean => ((xid - next) | 0) < 0 && !running.includes(xid);
    return { stamp, saw, written: BigInt(written), flushed: BigInt(flushed) };
  };
}
