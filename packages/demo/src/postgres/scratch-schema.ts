import { randomBytes } from 'node:crypto';
import { type ClientConfig, Pool } from 'pg';

export interface ScratchSchema {
  /** Of the schema, and of the publication that may be made for it. */
  readonly name: string;
  /** With the schema as its search path. */
  readonly connection: ClientConfig;
  readonly pool: Pool;
  drop(): Promise<void>;
}

/** A schema of its own, so that nothing else in the database is touched. */
export async function makeSchema(url: string): Promise<ScratchSchema> {
  const name = `deltaset_${randomBytes(6).toString('hex')}`;
  const connection = { connectionString: url, options: `-c search_path=${name}` };
  // An idle connection that is cut only leaves the pool.
  const pool = new Pool(connection).on('error', () => {});
  await pool.query(`create schema ${name}`);
  return {
    name,
    connection,
    pool,
    async drop() {
      await pool.query(`drop publication if exists ${name}; drop schema ${name} cascade`);
      await pool.end();
    },
  };
}
