// The propagation folder delivers edits through the graph of operators. An operator runs only after all that feeds it,
// and subscribers are called only after all operators have run. So nobody sees half of an edit. The scheduler alone
// decides what runs next.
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
  /** The scheduler's own note: the round after which it last asked for one. */
  askedAfter?: number;
  /** Decides which of its edits belong to this round. */
  prepare?(): void;
  /** Tells those who want to see the old state. */
  preview?(): void;
  /** From here on, a new subscriber starts from the new state. */
  seal?(): void;
  deliver(): void;
  /** Its round has run to the end. */
  finish?(): void;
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
/** A run inside an emission is the cheapest, but each takes stack. */
const MAX_NESTING = 32;

/**
 * Delivers edits in rounds. In a round, sources emit, operators run, and only then do subscribers hear of it.
 * Whatever is edited meanwhile makes the next round.
 *
 * Operators run in a wave, from the lowest height up, each at most once. So an operator may read the rows
 * above it: all who write them have finished. One that is woken behind the wave, as through a Subject, runs
 * in a further wave of the same round.
 *
 * Others may read its public fields. Only its own methods write them.
 */
class Scheduler {
  round = 0;
  wave = 0;
  /** The height that the wave has reached. */
  front = 0;
  /** True while the operators of a round run. */
  computing = false;
  /** True while rounds run. */
  flushing = false;
  /** Names the innermost open transaction; 0 outside of any. */
  frame = 0;
  /** The operator that is now subscribing to a foreign stream. See foreign-edges.ts. */
  subscribing: Vertex | undefined = undefined;
  /** The vertex that is now emitting its initial value. */
  announcing: Vertex | undefined = undefined;
  /** The feed whose completion is being passed on, and the operator that last failed by its own step. For warnings. */
  completing: string | undefined = undefined;
  culprit: { name: string; error: unknown } | undefined = undefined;
  /** The inspector's hook, while there is an inspector. */
  probe: Probe | undefined = undefined;
  readonly refreshes = new RefreshLog();

  /** How many operators are running inside the emission of another. */
  private nesting = 0;
  /** Open transactions and initial emissions. No round starts until they are over. */
  private holds = 0;
  private frames = 0;
  /** How to undo the open transactions. */
  private readonly undo: (() => void)[] = [];
  private readonly jobs = new HeightQueue<Job>();
  /** What an emission or a run threw. Noting it takes no call, as it may be that the stack is full. */
  private readonly faults: [vertex: Vertex, error: unknown][] = [];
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

  /** Runs an action as one edit, which is undone if it throws. */
  transact<R>(action: () => R): R {
    const { frame, undo } = this;
    const mark = undo.length;
    this.frame = ++this.frames;
    this.holds++;
    try {
      return action();
    } catch (error) {
      while (undo.length > mark) undo.pop()!();
      throw error;
    } finally {
      this.frame = frame;
      if (frame === 0) undo.length = 0;
      this.holds--;
      this.flush();
    }
  }

  /** Says how to undo something, should the open transaction fail. Outside of one it does nothing. */
  onRollback(undo: () => void): void {
    if (this.frame !== 0) this.undo.push(undo);
  }

  /** Runs an action that keeps rounds from starting, with `hold(1)`, and lets them again, with `hold(-1)` or by ending. */
  holding(action: (hold: (step: 1 | -1) => void) => void): void {
    const { holds } = this;
    try {
      action((step) => (this.holds += step));
    } finally {
      this.holds = holds;
    }
  }

  /** Runs an action with these as `subscribing` and `announcing`. */
  within<R>(subscribing: Vertex | undefined, announcing: Vertex | undefined, action: () => R): R {
    const { subscribing: outerSubscribing, announcing: outerAnnouncing } = this;
    this.subscribing = subscribing;
    this.announcing = announcing;
    try {
      return action();
    } finally {
      this.subscribing = outerSubscribing;
      this.announcing = outerAnnouncing;
    }
  }

  /** Has a completion carry the name of the feed that it began with, through RxJS operators too. */
  completeAs(feed: string | undefined, complete: () => void): void {
    const { completing } = this;
    this.completing = feed;
    try {
      complete();
    } finally {
      this.completing = completing;
    }
  }

  blame(name: string, error: unknown): void {
    this.culprit = { name, error };
  }

  addOrigin(origin: Origin): void {
    if (origin.askedAfter !== this.round) this.origins.push(origin);
    origin.askedAfter = this.round;
  }

  /** Runs a job inside the emission that woke it, unless that is too deep or rounds are held. Says whether it did. */
  runNested(job: Job): boolean {
    if (this.holds > 0 || this.nesting >= MAX_NESTING) return false;
    this.nesting++;
    job.run();
    this.nesting--;
    return true;
  }

  /** Has a job run in this wave. */
  enqueue(job: Job): void {
    this.jobs.push(job, job.height);
  }

  hasJobsBelow(height: number): boolean {
    return !this.jobs.isEmpty && this.jobs.lowest < height;
  }

  /** Has a vertex emit. If that breaks off, the vertex ends with the error. */
  emitSafely(vertex: Vertex, value: unknown): void {
    try {
      vertex.emit(value);
    } catch (error) {
      this.faults[this.faults.length] = [vertex, error];
    }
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
    this.delivering.clear();
    this.origins = this.delivering;
    this.delivering = origins;
    this.nextWave = this.nextRound;
    this.nextRound = NONE;
    try {
      for (let i = 0; i < origins.length; i++) origins.at(i).prepare?.();
    } finally {
      // What an origin adds to its edit while it prepares belongs to this round, and asks for no other.
      this.round++;
    }
    for (let i = 0; i < origins.length; i++) origins.at(i).preview?.();
    for (let i = 0; i < origins.length; i++) origins.at(i).seal?.();

    this.computing = true;
    this.runWave(origins.length);
    while (this.nextWave.length + faults.length > 0) this.runWave(0);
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
    for (let i = 0; i < origins.length; i++) origins.at(i).finish?.();
    origins.clear();
  }

  /** @param starters How many of the round's origins deliver in it. */
  private runWave(starters: number): void {
    const { delivering: origins, jobs, faults, lent, nextWave } = this;
    this.wave++;
    this.front = this.nesting = 0;
    this.nextWave = NONE;
    for (let i = 0; i < nextWave.length; i++) nextWave[i].resume();
    while (faults.length > 0) safely(abort, ...faults.pop()!);
    for (let i = 0; i < starters; i++) safely(deliver, origins.at(i));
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
  return (realm[Symbol.for('deltaset.scheduler.3')] ??= new Scheduler());
}

/** Others may set its `probe`, and nothing else. */
export const scheduler: Readonly<Scheduler> & Pick<Scheduler, 'probe'> = /* @__PURE__ */ realmScheduler();
