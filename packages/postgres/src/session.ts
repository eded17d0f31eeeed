import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { transaction } from 'deltaset';
import { type Catalog, readCatalog } from './catalog/catalog.js';
import { compareShapes } from './catalog/compare.js';
import { type TablePlan, planOf } from './catalog/plan.js';
import { proberOf } from './catalog/probe.js';
import { Drift, SetUpError, withCure } from './failures.js';
import { type Settings, beatOf } from './options.js';
import type { Questions } from './questions.js';
import { Mirror } from './rows/mirror.js';
import { SnapshotReader } from './rows/read-snapshot.js';
import type { Table } from './rows/table.js';
import type { Leftovers } from './server/leftovers.js';
import { Link } from './server/link.js';
import { Following } from './stream/following.js';
import { Inspection } from './stream/inspection.js';
import { Turns } from './turns.js';

/** A slot that takes longer than this is taken to be held up. */
const SLOT_MS = 500;
const RETRY_MS = 100;

const IS_AT_WORK = `select wait_event_type is distinct from 'Client' from pg_stat_get_activity($1)
  where extract(epoch from backend_start) = $2`;

/** What a session needs of its feed. */
export interface SessionHost {
  readonly settings: Settings;
  readonly tables: Table[];
  readonly questions: Questions;
  readonly leftovers: Leftovers;
  reached(stage: 'connected' | 'waiting' | 'loading' | 'live'): void;
  read(table: string, rows: number, estimate: number): void;
}

/** One snapshot and the stream that follows it. One connection does both; a second, ordinary one asks the catalog. */
export class Session {
  private readonly replication: Link;
  private readonly ordinary: Link;
  private readonly ending = new AbortController();
  private readonly turns = new Turns(this.ending.signal);
  private readonly slot = `deltaset_${randomUUID().replaceAll('-', '')}`;
  private closing: Promise<void> | undefined = undefined;

  constructor(private readonly host: SessionHost) {
    const end = (error: Error): void => this.ending.abort(error);
    this.ordinary = new Link(host.settings, 'ordinary', end);
    this.replication = new Link(host.settings, 'replication', end);
  }

  get password(): unknown {
    return this.ordinary.client.password;
  }

  /** Goes on until it fails, or is closed. */
  run(): Promise<never> {
    const { signal } = this.ending;
    return new Promise((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      this.follow().catch((error) => this.ending.abort(error));
    });
  }

  close(): Promise<void> {
    this.ending.abort(new Error('it was disposed'));
    return (this.closing ??= this.host.leftovers.hangUp(this.ordinary, this.replication));
  }

  private async follow(): Promise<never> {
    const { host, ordinary, replication, turns } = this;
    const { settings, tables, questions } = host;
    const { signal } = this.ending;
    const [first, plans] = await this.connect();
    const mirrors = tables.map((table, i) => new Mirror(table, plans[i].parts));
    const snapshot = new SnapshotReader(replication, mirrors, plans, settings, turns);
    const catalog = await this.vouching(() => this.load(snapshot, first, plans));

    // A label that was renamed meanwhile is in some rows, and not in others.
    compareShapes(catalog, await readCatalog(ordinary, settings, 'catalog'));
    signal.throwIfAborted();
    transaction(() => tables.forEach((table) => table.showSnapshot()));
    signal.throwIfAborted();
    host.reached('live');
    signal.throwIfAborted();

    const inspection = new Inspection(ordinary, catalog, plans, settings, signal);
    const { generated } = snapshot;
    const around = {
      settings,
      ordinary,
      replication,
      mirrors,
      generated,
      inspection,
      questions,
      turns,
      signal,
    };
    return new Following(around).run(this.slot, beatOf(settings));
  }

  private async connect(): Promise<[Catalog, TablePlan[]]> {
    const { host, ordinary, replication } = this;
    const { settings } = host;
    await ordinary.open(() => host.reached('connected'));
    await host.leftovers.sweep(ordinary);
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

  /** Makes the slot, and reads its snapshot. Gives the catalog as of that. */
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
        // Any error drops a temporary slot. The next one waits for whoever has the lock, as for any writer.
        await replication.query('rollback');
        await sleep(RETRY_MS, undefined, { signal });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /** The sender says nothing while it waits for a writer, or scans rows that a filter leaves out. So we ask after it. */
  private async vouching<R>(work: () => Promise<R>): Promise<R> {
    const vouch = (): unknown =>
      this.ordinary.isIdle &&
      this.askAfterSender().then(
        ([row]) => row?.[0] === 't' && this.replication.vouch(),
        (error) => this.ending.abort(error),
      );
    const timer = setInterval(vouch, this.host.settings.timeoutMs / 4);
    return work().finally(() => clearInterval(timer));
  }

  private askAfterSender(): Promise<string[][]> {
    const { pid, start } = this.replication.backend!;
    return this.ordinary.query({ text: IS_AT_WORK, values: [pid, start] });
  }
}
