import { type Client, escapeLiteral, types } from 'pg';
import type { Settings } from '../options.js';

/**
 * These settings keep the application's values, but are set for the session, so that a reload of the server's
 * configuration cannot change them midway.
 */
const HELD = ['timezone', 'intervalstyle', 'bytea_output', 'lc_monetary', 'search_path'];

/** How many milliseconds the server is to wait for this client. */
export const patienceOf = ({ timeoutMs }: Settings): number => Math.ceil(Math.max(timeoutMs, 1000));

/** SQL that sets all that the feed relies on, whatever the role, the database or the URL has set. */
export function settingsSql(client: Client, settings: Settings, isReplication: boolean): string {
  const patience = patienceOf(settings);
  const values = {
    // A snapshot may take long, so it has only the deadline on silence.
    statement_timeout: isReplication ? 0 : patience,
    lock_timeout: 0,
    transaction_timeout: 0,
    idle_session_timeout: 0,
    idle_in_transaction_session_timeout: 0,
    // A WAL sender that is busy with other tables' changes sends a keepalive after half of this time.
    wal_sender_timeout: patience,
    tcp_keepalives_idle: Math.min(Math.ceil(patience / 1000), 7200),
    exit_on_error: 'off',
    default_transaction_isolation: 'read committed',
    default_transaction_read_only: 'off',
    synchronous_commit: 'local',
    // With this off, a query fails where row security would have left rows out.
    row_security: 'off',
    gin_fuzzy_search_limit: 0,
    jit: 'off',
    plan_cache_mode: 'force_generic_plan',
    // Values must come out in a text form that pg parses, and that the server reads back as the same value.
    client_encoding: 'UTF8',
    datestyle: 'ISO',
    extra_float_digits: 3,
    standard_conforming_strings: 'on',
    array_nulls: 'on',
    xmloption: 'content',
    ...(hasOwnIntervalParser(client) ? {} : { intervalstyle: 'postgres' }),
  };
  const all = { ...Object.fromEntries(HELD.map((name) => [name, null])), ...values };
  return `select set_config(key, coalesce(value, current_setting(key)), false)
    from json_each_text(${escapeLiteral(JSON.stringify(all))}) where current_setting(key, true) is not null`;
}

/**
 * Whether the application has its own parser for intervals. pg's parser reads only one `intervalstyle`, and that one
 * may need another.
 */
function hasOwnIntervalParser(client: Client): boolean {
  try {
    return !client.getTypeParser(types.builtins.INTERVAL, 'text')('1 day').toPostgres;
  } catch {
    return true;
  }
}
