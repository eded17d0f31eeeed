import type { Settings } from '../options.js';
import { type Backend, Link } from './link.js';

const CLOSING_MS = 5000;

const TERMINATE = `select pg_terminate_backend(pid, ${CLOSING_MS})
  from json_to_recordset($1) as ours (pid int, start numeric) join pg_stat_activity using (pid)
  where extract(epoch from backend_start) = start`;

/** The server's processes whose connections were dropped. Behind a broken network they live on, with their slots. */
export class Leftovers {
  private readonly backends = new Set<Backend>();

  constructor(private readonly settings: Settings) {}

  /** Ends them through a connection that works. */
  async sweep(link: Link): Promise<void> {
    const backends = [...this.backends];
    if (backends.length === 0) return;
    await link.query({ text: TERMINATE, values: [JSON.stringify(backends)] }).catch((error) => {
      // Not allowed under SET ROLE, for one. The server's own timeouts remain.
      if (error.code !== '42501') throw error;
    });
    for (const backend of backends) this.backends.delete(backend);
  }

  /** Closes a session's connections. What is not known to have ended is kept for the next sweep. */
  async hangUp(ordinary: Link, replication: Link): Promise<void> {
    this.drop(replication);
    if (ordinary.isIdle) await this.sweepAndEnd(ordinary, Promise.resolve());
    else this.drop(ordinary);
  }

  /** For when no further session will come. */
  async sweepLast(): Promise<void> {
    if (this.backends.size === 0) return;
    const link = new Link(this.settings, 'ordinary', () => {});
    await this.sweepAndEnd(link, link.open());
  }

  private async sweepAndEnd(link: Link, opened: Promise<void>): Promise<void> {
    const timer = setTimeout(() => this.drop(link), Math.min(CLOSING_MS, this.settings.timeoutMs));
    try {
      await opened;
      await this.sweep(link);
      await link.end();
    } catch {
      this.drop(link);
    }
    clearTimeout(timer);
  }

  private drop(link: Link): void {
    link.destroy();
    if (link.backend) this.backends.add(link.backend);
  }
}
