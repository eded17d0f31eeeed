import { setTimeout as sleep } from 'node:timers/promises';
import { type Catalog, type Relation, readCatalog } from '../catalog/catalog.js';
import { compare } from '../catalog/compare.js';
import type { TablePlan } from '../catalog/plan.js';
import { type Probe, proberOf } from '../catalog/probe.js';
import { Drift } from '../failures.js';
import type { Settings } from '../options.js';
import type { PgConnection } from '../server/pg-connection.js';
import { type Positions, readPositions, targetOf } from '../server/positions.js';
import type { Commit } from './commits.js';

/** A probe that takes longer than this is followed by an equally long pause, so that a backend is not kept busy. */
const SLOW_MS = 10;

/** Checks, before commits are shown, that no schema change has altered rows without appearing in the stream. */
export class SchemaGuard {
  private readonly probe: () => Promise<Probe>;
  private stamp = '';
  private readAt = 0;
  private restUntil = 0;
  /** Suspicious catalog changes that the stream must have explained by the time it reaches `position`. */
  private doubts: { files: Relation[]; types: number[]; position: bigint }[] = [];
  /** The streamed TRUNCATEs, each as `oid xid`. One of them may explain a table's new file. */
  private readonly truncates = new Set<string>();

  constructor(
    private readonly connection: PgConnection,
    private catalog: Catalog,
    private readonly plans: TablePlan[],
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    this.probe = proberOf(connection, catalog, settings);
  }

  /** Rejects with a Drift if these commits must not be shown. Returns the log positions as of the check. */
  async clear(commits: Commit[]): Promise<Positions> {
    if (this.doubts.length === 0) this.truncates.clear();
    for (const { xid, changes } of commits) {
      for (const { reader, before, after } of changes)
        if (!before && !after) this.truncates.add(`${reader.part.relation.oid} ${xid}`);
    }
    const probe = await this.probeAfter(commits);
    if (probe.stamp !== this.stamp || performance.now() - this.readAt >= this.settings.checkMs) {
      this.stamp = probe.stamp;
      await this.readCatalog();
    }
    if (this.doubts.length > 0) await this.checkLabels(commits);
    return probe;
  }

  get hasDoubts(): boolean {
    return this.doubts.length > 0;
  }

  /** Call it when all commits up to this position have been shown. */
  reach(position: bigint): void {
    while (this.doubts.length > 0 && this.doubts[0].position <= position) {
      const rewritten = this.doubts.shift()!.files.find((it) => !this.isTruncated(it));
      if (rewritten) throw new Drift(`${rewritten.name} has been rewritten`);
    }
  }

  private isTruncated({ oid, version }: Relation): boolean {
    return this.truncates.has(`${oid} ${version}`);
  }

  /**
   * Probes the catalog once these commits are visible. A commit is streamed before other sessions see it, and long
   * before if it waits for a standby.
   */
  private async probeAfter(commits: Commit[]): Promise<Probe> {
    const { signal, settings } = this;
    for (let [waitedMs, ms] = [0, 1]; waitedMs < settings.timeoutMs; ms = Math.min(2 * ms, 100)) {
      if (performance.now() < this.restUntil)
        await sleep(this.restUntil - performance.now(), undefined, { signal });
      const began = performance.now();
      const probe = await this.probe();
      const tookMs = performance.now() - began;
      if (tookMs > SLOW_MS) this.restUntil = performance.now() + Math.min(tookMs, 10 * SLOW_MS);
      if (commits.every(({ xid }) => probe.saw(xid))) return probe;
      waitedMs += await sleep(ms, ms, { signal });
    }
    throw new Drift(`a commit has waited for a synchronous standby for ${settings.timeoutMs} ms`);
  }

  private async readCatalog(): Promise<void> {
    const { connection } = this;
    const now = await readCatalog(connection, this.settings, 'catalog');
    const doubts = compare(this.catalog, now, this.plans);
    [this.catalog, this.readAt] = [now, performance.now()];
    const [files, types] = [doubts.files.filter((it) => !this.isTruncated(it)), doubts.types];
    if (files.length + types.length === 0) return;
    this.doubts.push({
      files,
      types,
      position: await targetOf(connection, await readPositions(connection), true),
    });
  }

  /**
   * Has the server parse again the values that may hold a new enum label. That fails for a label which was renamed
   * meanwhile.
   */
  private async checkLabels(commits: Commit[]): Promise<void> {
    const doubted = new Set(this.doubts.flatMap(({ types }) => types));
    const values = new Map<string, Set<string>>();
    for (const { reader, after } of doubted.size > 0 ? commits.flatMap(({ changes }) => changes) : []) {
      for (const [i, { typeOid, type }] of reader.part.columns.entries()) {
        const text = after?.[i];
        if (text && doubted.has(typeOid)) values.set(type, (values.get(type) ?? new Set<string>()).add(text));
      }
    }
    for (const [type, texts] of values) {
      const text = `select count(value::${type}) from unnest($1::text[]) value`;
      await this.connection.query({ text, values: [[...texts]] }).catch((error) => {
        throw error.code === '22P02' ? new Drift(`a label that ${type} holds has been renamed`) : error;
      });
    }
  }
}
