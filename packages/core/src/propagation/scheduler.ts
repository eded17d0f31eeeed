import { throwError } from 'rxjs';
import { ChangeSetError } from '../changes/change-set-error.js';
import { NONE, append } from '../structures/append.js';
import { HeightQueue, type Queued } from '../structures/height-queue.js';
import { ReusedList } from '../structures/reused-list.js';
import type { Probe } from './probe.js';
import { RefreshLog } from './refresh-log.js';
import type { Vertex } from './vertex.js';

/** Where a round starts. Each step runs for all origins before the next runs for any. */
export interface Origin {
  /** Whether it waits for a round. */
  isScheduled?: boolean;
  /** Decides which of its edits belong to this round. */
  prepare?(): void;
  /** Tells those who want to see the old state. */
  preview?(): void;
  /** From here on, a new subscriber starts from the new state. */
  seal?(): void;
  deliver(): void;
  /** Takes back the edits of a feedback loop. */
  discard?(): void;
}

/** An operator that waits until everything below its height has run. */
export interface Job extends Vertex, Queued<Job> {
  /** Its wait for a later wave or round is over. */
  resume(): void;
  run(): void;
  fail(error: unknown): void;
}

/** Something that operators may read until their wave is over. */
export interface Lent {
  release(): void;
}

const MAX_ROUNDS = 100_000;
/** After a loop is cut, errors get this many rounds to reach their subscribers. */
const GRACE_ROUNDS = 100;

/**
 * Delivers edits in rounds. In a round, sources emit, operators run, and only then do subscribers hear of it.
 * Whatever is edited meanwhile makes the next round.
 *
 * Operators run in a wave, from the lowest height up, each at most once. So an operator may read the rows
 * above it: all who write them have finished. One that is woken behind the wave, as through a Subject, runs
 * in a further wave of the same round.
 */
export class Scheduler {
  round = 0;
  wave = 0;
  /** The height that the wave has reached. */
  front = 0;
  /** True while the operators of a round run. */
  computing = false;
  /** How many operators are running inside the emission of another. */
  nesting = 0;
  /** Open transactions and initial emissions. No round starts until they are over. */
  holds = 0;
  /** Names the innermost open transaction; 0 outside of any. */
  frame = 0;
  frames = 0;
  /** How to undo the open transactions. */
  readonly undo: (() => void)[] = [];
  /** The operator that is now subscribing to a foreign stream. See foreign-edges.ts. */
  subscribing: Vertex | undefined = undefined;
  /** The vertex that is now emitting its initial value. */
  announcing: Vertex | undefined = undefined;
  /** The feed whose completion is being passed on, and the operator that last failed by its own step. For warnings. */
  completing: string | undefined = undefined;
  culprit: { name: string; error: unknown } | undefined = undefined;
  probe: Probe | undefined = undefined;
  readonly refreshes = new RefreshLog();
  readonly jobs = new HeightQueue<Job>();
  /** What an emission or a run threw. Noting it takes no call, as it may be that the stack is full. */
  readonly faults: [vertex: Vertex, error: unknown][] = [];
  /** True while rounds run. */
  flushing = false;

  /** Those of the next round, and those of this one. The two lists change places. */
  private origins = new ReusedList<Origin>();
  private delivering = new ReusedList<Origin>();
  private nextWave: Job[] = NONE;
  private nextRound: Job[] = NONE;
  private readonly lent: Lent[] = [];
  /** Vertices and the values for their subscribers, alternating. */
  private deliveries: unknown[] = [];
  private cleanups: (() => void)[] = [];

  /** Whether an edit made now would be delivered at once, and alone. */
  get isIdle(): boolean {
    return this.holds === 0 && !this.flushing && this.origins.length === 0;
  }

  addOrigin(origin: Origin): void {
    if (!origin.isScheduled) this.origins.push(origin);
    origin.isScheduled = true;
  }

  putOff(job: Job, until: 'wave' | 'round'): void {
    if (until === 'wave') this.nextWave = append(this.nextWave, job);
    else this.nextRound = append(this.nextRound, job);
  }

  releaseAfterWave(lent: Lent): void {
    this.lent.push(lent);
  }

  addDelivery(vertex: Vertex, value: unknown): void {
    this.deliveries.push(vertex, value);
  }

  /** Runs after the subscribers have seen this round; outside of a round, now. */
  afterRound(cleanup: () => void): void {
    if (this.flushing) this.cleanups.push(cleanup);
    else cleanup();
  }

  /** Runs rounds until nothing is left, unless someone further up the stack is going to. */
  flush(): void {
    if (this.holds > 0 || this.flushing) return;
    const { subscribing, announcing } = this;
    this.subscribing = this.announcing = undefined;
    this.flushing = true;
    let loop: ChangeSetError | undefined;
    try {
      for (let rounds = 0; this.origins.length + this.nextRound.length > 0; rounds++) {
        if (rounds > MAX_ROUNDS) loop = this.cutLoop(loop);
        if (rounds > MAX_ROUNDS + GRACE_ROUNDS) break;
        this.runRound();
      }
    } finally {
      this.flushing = this.computing = false;
      this.subscribing = subscribing;
      this.announcing = announcing;
    }
    if (loop) throw loop;
  }

  private runRound(): void {
    const { origins, faults } = this;
    this.origins = this.delivering;
    this.origins.clear();
    this.delivering = origins;
    this.nextWave = this.nextRound;
    this.nextRound = NONE;
    this.round++;
    try {
      for (let i = 0; i < origins.length; i++) origins.at(i).prepare?.();
    } finally {
      for (let i = 0; i < origins.length; i++) origins.at(i).isScheduled = false;
    }
    for (let i = 0; i < origins.length; i++) origins.at(i).preview?.();
    for (let i = 0; i < origins.length; i++) origins.at(i).seal?.();

    this.computing = true;
    this.runWave();
    while (this.nextWave.length + faults.length > 0) this.runWave();
    this.computing = false;
    this.refreshes.clear();
    this.culprit = undefined;

    const { deliveries, cleanups } = this;
    if (deliveries.length > 0) {
      this.deliveries = [];
      for (let i = 0; i < deliveries.length; i += 2)
        safely(receive, deliveries[i] as Vertex, deliveries[i + 1]);
    }
    if (cleanups.length > 0) {
      for (const cleanup of cleanups) safely(cleanup, undefined);
      this.cleanups = [];
    }
  }

  private runWave(): void {
    const { delivering: origins, jobs, faults, lent, nextWave } = this;
    this.wave++;
    this.front = this.nesting = 0;
    this.nextWave = NONE;
    for (let i = 0; i < nextWave.length; i++) nextWave[i].resume();
    while (faults.length > 0) safely(abort, ...faults.pop()!);
    for (let i = 0; i < origins.length; i++) safely(deliver, origins.at(i));
    origins.clear();
    while (!jobs.isEmpty) {
      const height = jobs.lowest;
      const job = jobs.shift(height);
      this.front = height;
      this.nesting = 0;
      try {
        if (job.height > height) jobs.push(job, job.height);
        else job.run();
      } catch (error) {
        faults[faults.length] = [job, error];
      }
    }
    if (this.nextWave.length > 0) this.refreshes.readAll();
    while (lent.length > 0) lent.pop()!.release();
  }

  private cutLoop(
    error = new ChangeSetError(
      `A feedback loop ran for more than ${MAX_ROUNDS} rounds: a subscriber keeps changing what it ` +
        `observes. Give it a condition that ends, or derive the value with an operator`,
    ),
  ): ChangeSetError {
    for (let i = 0; i < this.origins.length; i++) this.origins.at(i).discard?.();
    for (const job of this.nextRound) job.fail(error);
    return error;
  }
}

const deliver = (origin: Origin): void => origin.deliver();
const receive = (vertex: Vertex, value: unknown): void => vertex.handOver(value);
const abort = (vertex: Vertex, error: unknown): void => vertex.abort(error);

/** What no subscription caught, such as a throwing teardown, goes to RxJS's handler; the round goes on. */
export function safely<A>(action: (target: A, value?: unknown) => void, target: A, value?: unknown): void {
  try {
    action(target, value);
  } catch (error) {
    throwError(() => error).subscribe();
  }
}

/**
 * One scheduler for the whole realm, so that the ESM and the CJS build share one order. Raise the number
 * in the key when two releases can no longer share a scheduler.
 */
function realmScheduler(): Scheduler {
  const realm = globalThis as Record<symbol, Scheduler | undefined>;
  return (realm[Symbol.for('deltaset.scheduler.2')] ??= new Scheduler());
}

export const scheduler: Scheduler = /* @__PURE__ */ realmScheduler();
