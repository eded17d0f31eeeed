import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { transaction } from 'deltaset';
import { type Catalog, readCatalog } from './catalog/catalog.js';
import { compareShapes } from './catalog/compare.js';
import { type TablePlan, planOf } from './catalog/plan.js';
import { proberOf } from './catalog/probe.js';
import { Drift, SetUpError, withCure } from './failures.js';
import { type Settings, beatOf } from './options.js';
import type { CatchUpRequests } from './catch-up-requests.js';
import { ChangeApplier } from './rows/change-applier.js';
import { SnapshotReader } from './rows/read-snapshot.js';
import type { FollowedTable } from './rows/followed-table.js';
import type { OrphanedBackends } from './server/orphaned-backends.js';
import { PgConnection } from './server/pg-connection.js';
import { CommitLoop } from './stream/commit-loop.js';
import { SchemaGuard } from './stream/schema-guard.js';
import { TimeSlicer } from './time-slicer.js';

/** If creating the slot takes longer than this, it is taken to be waiting for another transaction. */
const SLOT_MS = 500;
const RETRY_MS = 100;

const IS_AT_WORK = `select wait_event_type is distinct from 'Client' from pg_stat_get_activity($1)
  where extract(epoch from backend_start) = $2`;

/** What a session needs of its feed. */
export interface SessionHost {
  readonly settings: Settings;
  readonly tables: FollowedTable[];
  readonly catchUps: CatchUpRequests;
  readonly orphans: OrphanedBackends;
  reached(stage: 'connected' | 'waiting' | 'loading' | 'live'): void;
  read(table: string, rows: number, estimate: number): void;
}

/**
 * One snapshot and the replication stream that follows it. The replication connection reads both, and an ordinary
 * connection queries the catalog.
 */
export class ReplicationSession {
  private readonly replication: PgConnection;
  private readonly ordinary: PgConnection;
  private readonly ending = new AbortController();
  private readonly slicer = new TimeSlicer(this.ending.signal);
  private readonly slot = `deltaset_${randomUUID().replaceAll('-', '')}`;
  private closing: Promise<void> | undefined = undefined;

  constructor(private readonly host: SessionHost) {
    const end = (error: Error): void => this.ending.abort(error);
    this.ordinary = new PgConnection(host.settings, 'ordinary', end);
    this.replication = new PgConnection(host.settings, 'replication', end);
  }

  get password(): unknown {
    return this.ordinary.client.password;
  }

  /** Runs until it fails, or is closed. */
  run(): Promise<never> {
    const { signal } = this.ending;
    return new Promise((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      this.follow().catch((error) => this.ending.abort(error));
    });
  }

  close(): Promise<void> {
    this.ending.abort(new Error('it was disposed'));
    return (this.closing ??= this.host.orphans.hangUp(this.ordinary, this.replication));
  }

  private async follow(): Promise<never> {
    const { host, ordinary, replication, slicer } = this;
    const { settings, tables, catchUps } = host;
    const { signal } = this.ending;
    const [first, plans] = await this.connect();
    const appliers = tables.map((table, i) => new ChangeApplier(table, plans[i].parts));
    const snapshot = new SnapshotReader(replication, appliers, plans, settings, slicer);
    const catalog = await this.checkingAlive(() => this.load(snapshot, first, plans));

    // If an enum label was renamed during the snapshot, some rows have the old name and others the new.
    compareShapes(catalog, await readCatalog(ordinary, settings, 'catalog'));
    signal.throwIfAborted();
    transaction(() => tables.forEach((table) => table.showSnapshot()));
    signal.throwIfAborted();
    host.reached('live');
    signal.throwIfAborted();

    const schemaGuard = new SchemaGuard(ordinary, catalog, plans, settings, signal);
    const { generated } = snapshot;
    const around = {
      settings,
      ordinary,
      replication,
      appliers,
      generated,
      schemaGuard,
      catchUps,
      slicer,
      signal,
    };
    return new CommitLoop(around).run(this.slot, beatOf(settings));
  }

  private async connect(): Promise<[Catalog, TablePlan[]]> {
    const { host, ordinary, replication } = this;
    const { settings } = host;
    await ordinary.open(() => host.reached('connected'));
    await host.orphans.sweep(ordinary);
    const catalog = await readCatalog(ordinary, settings, 'catalog');
    const plans = planOf(catalog, settings.publication, Object.keys(settings.tables));
    await proberOf(ordinary, catalog, settings)();
    this.ending.signal.throwIfAborted();
    await replication.open().catch((error) => withCure(error, replication.client.user));
    if ((await this.askAfterSender()).length === 0)
      throw new SetUpError(
        'its two connections have reached different servers. Connect to one, with no pooler between',
      );
    return [catalog, plans];
  }

  /** Creates the slot, and reads its snapshot. Returns the catalog as of that snapshot. */
  private async load(snapshot: SnapshotReader, first: Catalog, plans: TablePlan[]): Promise<Catalog> {
    const { host, ordinary, replication } = this;
    await this.makeSlot(snapshot);
    host.reached('loading');
    const catalog = await readCatalog(replication, host.settings);
    compareShapes(first, catalog);
    const followed = new Set(
      plans.flatMap(({ parts }) => parts.flatMap(({ leaves }) => leaves.map(({ oid }) => oid))),
    );
    const emptied = catalog.relations.find(
      ({ oid, file, currentFile }) => followed.has(oid) && file !== currentFile,
    );
    if (emptied) throw new Drift(`${emptied.name} was truncated or rewritten just as the snapshot began`);
    await snapshot.readExpressions();
    for (const generated of snapshot.generated.values()) await generated.check(ordinary);
    await snapshot.read(host.read);
    return catalog;
  }

  private async makeSlot(snapshot: SnapshotReader): Promise<void> {
    const { host, replication } = this;
    const { signal } = this.ending;
    const timer = setTimeout(() => signal.aborted || host.reached('waiting'), SLOT_MS);
    try {
      for (;;) {
        await replication.query('begin isolation level repeatable read, read only');
        await replication
          .query(`CREATE_REPLICATION_SLOT ${this.slot} TEMPORARY LOGICAL pgoutput USE_SNAPSHOT`)
          .catch((error) => withCure(error, replication.client.user));
        if (await snapshot.lock()) return signal.throwIfAborted();
        // Any error drops a temporary slot. Creating the next slot waits for the transaction that holds the lock, as it
        // does for any writer.
        await replication.query('rollback');
        await sleep(RETRY_MS, undefined, { signal });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * The WAL sender is silent while it waits for a writer, or scans rows that a filter leaves out. So while this work
   * runs, the ordinary connection checks that the sender is alive.
   */
  private async checkingAlive<R>(work: () => Promise<R>): Promise<R> {
    const noteAlive = (): unknown =>
      this.ordinary.isIdle &&
      this.askAfterSender().then(
        ([row]) => row?.[0] === 't' && this.replication.noteAlive(),
        (error) => this.ending.abort(error),
      );
    const timer = setInterval(noteAlive, this.host.settings.timeoutMs / 4);
    return work().finally(() => clearInterval(timer));
  }

  private askAfterSender(): Promise<string[][]> {
    const { pid, start } = this.replication.backend!;
    return this.ordinary.query({ text: IS_AT_WORK, values: [pid, start] });
  }
}
