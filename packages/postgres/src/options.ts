import type { ClientConfig, QueryResultRow } from 'pg';

/**
 * How a table's rows are keyed.
 * @example
 * const flights: TableOptions = { keyOf: (row: Flight) => row.id };
 */
export interface TableOptions {
  /** Must be unique in the table. It need not be the primary key. */
  keyOf(row: QueryResultRow): unknown;
}

/**
 * The options of `followTables`.
 * @example
 * followTables({ connection: url, publication: 'live', tables: { flights: { keyOf: (row) => row.id } } });
 */
export interface FollowOptions<Tables = Record<string, TableOptions>> {
  /** What a `Client` of pg takes. It must reach the server itself, and no pooler. */
  connection?: string | ClientConfig;
  publication: string;
  /** By name, exactly as spelt in the catalog: `flights` on the search path, or `sales.orders`. */
  tables: Tables;
  /** Hears why the caches have become stale, and why each attempt has failed. By default, `console.warn`. */
  onStale?(reason: Error): void;
  /** How often to look for changes that send no rows, such as a new column, while no commits come. By default 1,000. */
  checkMs?: number;
  /** How long the server may be silent before it counts as cut off. By default 60,000. */
  timeoutMs?: number;
  /** How far the caches may be behind before they count as stale. By default 15,000. */
  maxLagMs?: number;
  /** The wait before trying again, which doubles with each failure. By default from 200 to 10,000. */
  minDelayMs?: number;
  maxDelayMs?: number;
}

export type Settings = Required<Omit<FollowOptions, 'connection'>> & { connection: ClientConfig };

const DURATIONS = { checkMs: 1000, timeoutMs: 60_000, maxLagMs: 15_000, minDelayMs: 200, maxDelayMs: 10_000 };

function check(holds: unknown, what: string): asserts holds {
  if (!holds) throw new TypeError(`followTables: ${what}`);
}

const isName = (name: unknown): boolean => typeof name === 'string' && name !== '' && !name.includes('\0');

/** Validates the options. No error message shows a value, since it might be a password in the wrong place. */
export function settingsOf(options: FollowOptions): Settings {
  check(Object(options) === options, 'expected { connection, publication, tables }');
  const { connection = {}, publication, tables, onStale = warn, ...rest } = options;
  check(
    typeof connection === 'string' || (Object(connection) === connection && !('connect' in connection)),
    'connection must be a URL or the options of a pg Client, not a Client or a Pool',
  );
  check(isName(publication), 'publication must be a name');
  check(Object.keys(tables ?? {}).length > 0, 'tables must name at least one, as { flights: { keyOf } }');
  for (const [name, table] of Object.entries(tables))
    check(isName(name) && typeof table?.keyOf === 'function', `the table ${name} needs a function keyOf`);
  check(typeof onStale === 'function', 'onStale must be a function');
  const durations = Object.entries(rest).filter(([, value]) => value !== undefined);
  for (const [name, ms] of durations) {
    check(Object.hasOwn(DURATIONS, name), `there is no option ${name}`);
    check(
      typeof ms === 'number' && ms > 0 && ms < 2 ** 31,
      `${name} must be a number above 0 and below 2^31`,
    );
  }
  return {
    ...DURATIONS,
    ...Object.fromEntries(durations),
    // A Pool keeps its password in a property that a spread does not copy.
    connection:
      typeof connection === 'string'
        ? { connectionString: connection }
        : { ...connection, password: connection.password },
    publication,
    tables,
    onStale,
  };
}

/** How often the feed speaks to the server, and measures its lag. */
export function beatOf({ checkMs, timeoutMs, maxLagMs }: Settings): number {
  return Math.min(checkMs, timeoutMs / 3, maxLagMs / 3, 1000);
}

function warn({ message }: Error): void {
  console.warn(`deltaset: ${message}`);
}
