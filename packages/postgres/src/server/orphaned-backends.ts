import type { Settings } from '../options.js';
import { type Backend, PgConnection } from './pg-connection.js';

const CLOSING_MS = 5000;

const TERMINATE = `select pg_terminate_backend(pid, ${CLOSING_MS})
  from json_to_recordset($1) as ours (pid int, start numeric) join pg_stat_activity using (pid)
  where extract(epoch from backend_start) = start`;

/**
 * Backend processes whose connections were dropped. Behind a broken network they live on, and keep their replication
 * slots.
 */
export class OrphanedBackends {
  private readonly backends = new Set<Backend>();

  constructor(private readonly settings: Settings) {}

  /** Terminates them, through a connection that works. */
  async sweep(connection: PgConnection): Promise<void> {
    const backends = [...this.backends];
    if (backends.length === 0) return;
    await connection.query({ text: TERMINATE, values: [JSON.stringify(backends)] }).catch((error) => {
      // Terminating may be forbidden, as under SET ROLE. The server's own timeouts then end the backend.
      if (error.code !== '42501') throw error;
    });
    for (const backend of backends) this.backends.delete(backend);
  }

  /** Closes a session's connections. A backend that is not known to have exited is kept for the next sweep. */
  async hangUp(ordinary: PgConnection, replication: PgConnection): Promise<void> {
    this.drop(replication);
    if (ordinary.isIdle) await this.sweepAndEnd(ordinary, Promise.resolve());
    else this.drop(ordinary);
  }

  /** The last sweep, when the feed closes. */
  async sweepLast(): Promise<void> {
    if (this.backends.size === 0) return;
    const connection = new PgConnection(this.settings, 'ordinary', () => {});
    await this.sweepAndEnd(connection, connection.open());
  }

  private async sweepAndEnd(connection: PgConnection, opened: Promise<void>): Promise<void> {
    const timer = setTimeout(() => this.drop(connection), Math.min(CLOSING_MS, this.settings.timeoutMs));
    try {
      await opened;
      await this.sweep(connection);
      await connection.end();
    } catch {
      this.drop(connection);
    }
    clearTimeout(timer);
  }

  private drop(connection: PgConnection): void {
    connection.destroy();
    if (connection.backend) this.backends.add(connection.backend);
  }
}
