import { escapeIdentifier } from 'pg';

/** Something that a person must mend. */
export class SetUpError extends Error {}

/** The stream cannot say what the tables now hold, so only a new snapshot can. */
export class Drift extends Error {}

/** Adds advice on how to fix it to the server's refusal of a replication connection or a slot. */
export function withCure(error: Error & { code?: string }, role = ''): never {
  const [setting] = /max_replication_slots|max_wal_senders/.exec(error.message) ?? [];
  const cure = setting
    ? `ALTER SYSTEM SET ${setting} = 20; or more, one for each feed, and restart the server.`
    : error.code === '42501' && `ALTER ROLE ${escapeIdentifier(role)} REPLICATION;`;
  throw cure ? new SetUpError(`${error.message}. Run: ${cure}`) : error;
}

/**
 * The error that the application sees. It has no `cause`, because an error about a URL holds that URL, password
 * included.
 */
export function reportOf(error: unknown, password: unknown): Error {
  const { message, code } = (error instanceof Error ? error : new Error(String(error))) as Error & {
    code?: string;
  };
  const isOurs = error instanceof SetUpError || error instanceof Drift;
  const text = !isOurs && password ? message.replaceAll(String(password), '***') : message;
  return Object.assign(new Error(`followTables: ${text || code}`), code && { code });
}
