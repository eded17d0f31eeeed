import type { Link } from './link.js';

/** SQL for how far the log is written, and how far it is flushed. Only what is flushed is streamed. */
export const POSITIONS = `
  case when pg_is_in_recovery() then pg_last_wal_replay_lsn() else pg_current_wal_insert_lsn() end - '0/0',
  case when pg_is_in_recovery() then pg_last_wal_replay_lsn() else pg_current_wal_flush_lsn() end - '0/0'`;

const PAGE = 8192n;

export interface Positions {
  readonly written: bigint;
  readonly flushed: bigint;
}

/**
 * A position that the stream will soon reach.
 * @param isExact Whether it must lie after commits that are not flushed yet, as under `synchronous_commit = off`.
 */
export async function targetOf(
  link: Link,
  { written, flushed }: Positions,
  isExact: boolean,
): Promise<bigint> {
  if (written <= flushed) return written;
  // A flush that ends with a page may end inside a record, which the stream cannot pass.
  if (!isExact && flushed % PAGE !== 0n) return flushed;
  // An idle server may leave the rest for many seconds. A commit of our own flushes it, and touches no table.
  await link.query(`select pg_logical_emit_message(true, 'deltaset', '')`).catch((error) => {
    if (error.code !== '42501') throw error;
    return link.query('select pg_current_xact_id()');
  });
  return written;
}

export async function readPositions(link: Link): Promise<Positions> {
  const [[written, flushed]] = await link.query(`select ${POSITIONS}`);
  return { written: BigInt(written), flushed: BigInt(flushed) };
}
