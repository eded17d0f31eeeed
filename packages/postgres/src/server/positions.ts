import type { PgConnection } from './pg-connection.js';

/** SQL for how far the log is written, and how far it is flushed. Only what is flushed is streamed. */
export const POSITIONS = `pg_current_wal_insert_lsn() - '0/0', pg_current_wal_flush_lsn() - '0/0'`;

const PAGE = 8192n;

export interface Positions {
  readonly written: bigint;
  readonly flushed: bigint;
}

/**
 * A position in the write-ahead log that the stream will soon reach.
 * @param isExact Whether it must lie after commits that are not flushed yet, as under `synchronous_commit = off`.
 */
export async function targetOf(
  connection: PgConnection,
  { written, flushed }: Positions,
  isExact: boolean,
): Promise<bigint> {
  if (written <= flushed) return written;
  // A flush that ends at a page boundary may end inside a record, and the stream never reports such a position.
  if (!isExact && flushed % PAGE !== 0n) return flushed;
  // An idle server may leave the rest unflushed for many seconds. Committing a logical message flushes it, and touches
  // no table.
  await connection.query(`select pg_logical_emit_message(true, 'deltaset', '')`).catch((error) => {
    if (error.code !== '42501') throw error;
    return connection.query('select pg_current_xact_id()');
  });
  return written;
}

export async function readPositions(connection: PgConnection): Promise<Positions> {
  const [[written, flushed]] = await connection.query(`select ${POSITIONS}`);
  return { written: BigInt(written), flushed: BigInt(flushed) };
}
