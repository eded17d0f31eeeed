// The stream folder reads the replication stream, and applies its commits to the caches: whole, in order, and only
// after the catalog has been found unchanged.
import { transaction } from 'deltaset';
import type { Settings } from '../options.js';
import type { CatchUpRequests } from '../catch-up-requests.js';
import type { Generated } from '../rows/generated.js';
import type { ChangeApplier } from '../rows/change-applier.js';
import type { RowReader } from '../rows/row-reader.js';
import type { PgConnection } from '../server/pg-connection.js';
import { targetOf } from '../server/positions.js';
import type { TimeSlicer } from '../time-slicer.js';
import { ChangeStream } from './change-stream.js';
import { type Commit, Commits } from './commits.js';
import type { SchemaGuard } from './schema-guard.js';

/** While a backlog of commits is being applied, catch-up requests are taken to the server this often. */
const SHOWING_MS = 100;
/** While a catch-up request waits, the server is asked for its position this often. */
const ASKING_MS = 5;

export interface Surroundings {
  readonly settings: Settings;
  readonly ordinary: PgConnection;
  readonly replication: PgConnection;
  readonly appliers: ChangeApplier[];
  readonly generated: Map<RowReader, Generated>;
  readonly schemaGuard: SchemaGuard;
  readonly catchUps: CatchUpRequests;
  readonly slicer: TimeSlicer;
  readonly signal: AbortSignal;
}

/**
 * Follows the stream in rounds. A round takes all commits that have arrived, has the SchemaGuard check them together,
 * and applies each.
 */
export class CommitLoop {
  private readonly stream: ChangeStream;
  /** The commits that have passed the check, in reverse order. */
  private cleared: Commit[] = [];
  private wake: () => void = () => {};

  constructor(private readonly around: Surroundings) {
    const { replication, settings, appliers, slicer, catchUps, signal } = around;
    const wake = (): void => this.wake();
    this.stream = new ChangeStream(replication, settings.publication, new Commits(appliers), slicer, wake);
    catchUps.onAsk = wake;
    signal.addEventListener('abort', wake);
  }

  /** Runs until it fails. */
  run(slot: string, beatMs: number): Promise<never> {
    const beat = setInterval(() => this.stream.report(true), beatMs);
    return Promise.race([this.stream.run(slot), this.goRound()]).finally(() => clearInterval(beat));
  }

  private async goRound(): Promise<never> {
    const { stream } = this;
    const { catchUps, schemaGuard, signal } = this.around;
    for (;;) {
      signal.throwIfAborted();
      if (catchUps.hasNew || (this.cleared.length === 0 && stream.hasCommits)) await this.inspect();
      const shown = await this.show();
      const isDone = this.cleared.length === 0 && !stream.hasCommits;
      const position = isDone ? stream.position : shown;
      schemaGuard.reach(position);
      catchUps.reach(position);
      if (isDone && !catchUps.hasNew) await this.rest(catchUps.since !== undefined || schemaGuard.hasDoubts);
    }
  }

  private async inspect(): Promise<void> {
    const { stream } = this;
    const { catchUps, schemaGuard, ordinary, generated, slicer } = this.around;
    const [asked, arrived] = [catchUps.take(), stream.position];
    const commits = this.cleared.length === 0 ? stream.take() : [];
    for (const { changes } of generated.size > 0 ? commits : []) {
      for (const change of changes) {
        generated.get(change.reader)?.note(change);
        if (slicer.isOver) await slicer.rest();
      }
    }
    // Generated values are computed before the schema check, so that the check catches an expression that has changed
    // meanwhile.
    for (const columns of generated.values()) await columns.compute(ordinary, slicer);
    const positions = await schemaGuard.clear(commits);
    // Only what had arrived before the check is acknowledged, since the check also confirms that this feed is no
    // synchronous standby.
    stream.confirm(arrived);
    if (commits.length > 0) this.cleared = commits.reverse();
    if (asked.length === 0) return;
    const target = await targetOf(
      ordinary,
      positions,
      asked.some(({ isExact }) => isExact),
    );
    this.around.signal.throwIfAborted();
    for (const request of asked) request.state = target;
  }

  /** Applies checked commits, and returns the position of the last one. */
  private async show(): Promise<bigint> {
    const { appliers, slicer, signal } = this.around;
    const until = performance.now() + SHOWING_MS;
    let shown = 0n;
    while (this.cleared.length > 0) {
      const { changes, position } = this.cleared.pop()!;
      for (let i = 0; i < changes.length; i++) {
        changes[i].applier.change(changes[i]);
        if (i % 100 === 99 && slicer.isOver) await slicer.rest();
      }
      for (const applier of appliers) while (!applier.settle(slicer)) await slicer.rest();
      signal.throwIfAborted();
      transaction(() => appliers.forEach((applier) => applier.commit()));
      shown = position;
      if (!slicer.isOver) continue;
      await slicer.rest();
      if (performance.now() > until) break;
    }
    return shown;
  }

  /** Waits until the stream or a catch-up request has something new. */
  private async rest(isWaiting: boolean): Promise<void> {
    const timer = isWaiting ? setTimeout(() => this.stream.ask(), ASKING_MS) : undefined;
    await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(timer);
  }
}
