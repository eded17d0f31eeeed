import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { transaction } from 'deltaset';
import { Client } from 'pg';
import { AS_TEXT, type Catalog, checkVersion, fingerprintOf, readCatalog } from './catalog.js';
import { streamChanges } from './change-stream.js';
import { Commits } from './commits.js';
import { Drift, SetUpError, withCure } from './failures.js';
import { Mirror } from './mirror.js';
import type { Settings } from './options.js';
import { planOf } from './plan.js';
import { readSnapshot } from './read-snapshot.js';
import type { Table } from './table.js';

/** A slot that takes longer than this is taken to be held up. */
const SLOT_MS = 500;
const CLOSING_MS = 5000;

export interface SessionEvents {
  reached(stage: 'connected' | 'waiting' | 'loading' | 'live'): void;
  read(table: string, rows: number, estimate: number): void;
}

/** One snapshot and the stream that follows it. One connection does both; a second, ordinary one asks the catalog. */
export class Session {
  private readonly replication: Client;
  private readonly ordinary: Client;
  private readonly ending = new AbortController();
  private readonly slot = `deltaset_${randomUUID().replaceAll('-', '')}`;
  /** The process that has the slot, and when it began. */
  private sender: string[] | undefined = undefined;
  private asking: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined = undefined;

  constructor(
    private readonly settings: Settings,
    private readonly tables: Table[],
    private readonly events: SessionEvents,
  ) {
    const config = {
      fallback_application_name: 'deltaset',
      keepAlive: true,
      keepAliveInitialDelayMillis: settings.timeoutMs,
      connectionTimeoutMillis: settings.timeoutMs,
      ...settings.connection,
      binary: false,
      query_timeout: undefined,
    };
    this.ordinary = new Client(config);
    this.replication = new Client({ ...config, replication: 'database' } as typeof config);
    for (const client of [this.ordinary, this.replication])
      client.on('error', (error) => this.ending.abort(error));
  }

  get password(): unknown {
    return this.ordinary.password;
  }

  /** Goes on until it fails, or is closed. */
  run(): Promise<never> {
    const { signal } = this.ending;
    return new Promise((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      this.follow().catch((error) => this.ending.abort(error));
    });
  }

  /** Resolves when the slot is gone, or the server is out of reach. */
  close(): Promise<void> {
    this.ending.abort(new Error('it was disposed'));
    return (this.closing ??= this.hangUp());
  }

  private async follow(): Promise<never> {
    const { settings, ordinary, replication, events, tables } = this;
    const { signal } = this.ending;
    // A refusal of this one is looked at later, as the catalog may name a fault that lies before it.
    const connecting = replication.connect();
    connecting.catch(() => {});
    await ordinary.connect();
    events.reached('connected');
    await checkVersion(ordinary);
    const catalog = await this.readCatalog();
    const plan = planOf(catalog, settings.publication, Object.keys(settings.tables));
    const mirrors = tables.map((table, i) => new Mirror(table, plan[i]));
    for (const reader of mirrors.flatMap(({ readers }) => readers).filter((it) => it.generated.length > 0)) {
      await reader.generate(ordinary, []).catch(({ message, code }) => {
        if (!code?.startsWith('42')) throw new Error(message);
        throw new SetUpError(
          `a generated column of ${reader.part.relation.name} cannot be computed: ${message}. Give the publication a column list without it`,
        );
      });
    }
    const verify = async (allFiles = false): Promise<void> => {
      if (fingerprintOf(await this.readCatalog(), allFiles) !== fingerprintOf(catalog, allFiles))
        throw new Drift('a table or the publication has been altered');
    };

    await connecting.then(() => this.makeSlot()).catch((error) => withCure(error, replication.user));
    events.reached('loading');
    await readSnapshot(replication, mirrors, signal, events.read);
    await verify(true);
    transaction(() => tables.forEach((table) => table.endSnapshot()));
    events.reached('live');

    signal.throwIfAborted();
    const commits = new Commits(mirrors, verify, (ask) => this.inTurn(ask));
    const watch = async (): Promise<never> => {
      for (;;) await sleep(settings.checkMs, undefined, { signal }).then(() => verify());
    };
    return Promise.race([
      streamChanges(replication, this.slot, settings, signal, (it) => commits.take(it)),
      watch(),
    ]);
  }

  private async makeSlot(): Promise<void> {
    const { replication } = this;
    const text = 'select pid, backend_start from pg_stat_activity where pid = pg_backend_pid()';
    [this.sender] = (await replication.query<string[]>({ ...AS_TEXT, text })).rows;
    await replication.query('begin isolation level repeatable read, read only');
    const timer = setTimeout(() => this.events.reached('waiting'), SLOT_MS);
    await replication
      .query(`CREATE_REPLICATION_SLOT ${this.slot} TEMPORARY LOGICAL pgoutput USE_SNAPSHOT`)
      .finally(() => clearTimeout(timer));
  }

  private readCatalog(): Promise<Catalog> {
    return this.inTurn((client) =>
      readCatalog(client, this.settings.publication, Object.keys(this.settings.tables)),
    );
  }

  /** pg takes one query at a time. */
  private inTurn<R>(ask: (client: Client) => Promise<R>): Promise<R> {
    const answer = this.asking.then(() => ask(this.ordinary));
    this.asking = answer.catch(() => {});
    // Whatever waited for it must not touch the caches after the end.
    return answer.finally(() => this.ending.signal.throwIfAborted());
  }

  private async hangUp(): Promise<void> {
    const { sender, replication, ordinary } = this;
    replication.connection.stream.destroy();
    // A process that waits for a transaction does not notice that its client has gone, and would keep the slot.
    const text = `select pg_terminate_backend(pid, ${CLOSING_MS}) from pg_stat_activity where pid = $1 and backend_start = $2`;
    const timer = setTimeout(
      () => ordinary.connection.stream.destroy(),
      Math.min(CLOSING_MS, this.settings.timeoutMs),
    );
    if (sender) await this.inTurn((client) => client.query(text, sender)).catch(() => {});
    await ordinary.end().catch(() => {});
    clearTimeout(timer);
  }
}
