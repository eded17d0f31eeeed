import { throwError } from 'rxjs';
import { ChangeSetError } from '../changes/change-set-error.js';
import { NONE, append } from '../structures/append.js';
import { Heap } from '../structures/heap.js';
import type { Entry } from '../structures/tree-node.js';
import { RefreshLog } from './refresh-log.js';

/** Where a round starts. Each step runs for all origins before the next runs for any; only `deliver` may throw. */
export interface Origin {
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
export interface Job extends Entry {
  height: number;
  /** Its height when it was queued, which is its key in the queue. Heights only grow. */
  queuedHeight: number;
  ticket: number;
  run(): void;
  fail(error: unknown): void;
}

/** Something that is told to a subscriber once every operator has run. */
export interface Recipient {
  receive(value: unknown): void;
}

const MAX_ROUNDS = 100_000;
/** After a loop is cut, errors get this many rounds to reach their subscribers. */
const GRACE_ROUNDS = 100;

/**
 * Delivers edits in rounds. In a round, sources emit, operators run in order of height, and only then do
 * subscribers hear of it. Whatever is edited meanwhile makes the next round.
 */
export class Scheduler {
  round = 0;
  /** True while the operators of a round run. */
  computing = false;
  /** Open transactions and initial emissions. No round starts until they are over. */
  holds = 0;
  /** Names the innermost open transaction; 0 outside of any. */
  frame = 0;
  frames = 0;
  /** How to undo the open transactions. */
  readonly undo: (() => void)[] = [];
  /** The operator that is now subscribing to an input. */
  subscribing: unknown = undefined;
  /** The stream that is now emitting its initial value to an unknown party. */
  announcing: unknown = undefined;
  readonly refreshes = new RefreshLog();

  private flushing = false;
  private tickets = 0;
  private origins: Origin[] = [];
  private nextJobs: Job[] = [];
  private readonly jobs = new Heap<Job>((a, b) => a.queuedHeight - b.queuedHeight || a.ticket - b.ticket);
  /** Recipients and their values, alternating. */
  private deliveries: unknown[] = [];
  private cleanups: (() => void)[] = [];

  addOrigin(origin: Origin): void {
    this.origins = append(this.origins, origin);
  }

  addJob(job: Job, inThisRound: boolean): void {
    if (!inThisRound) return void (this.nextJobs = append(this.nextJobs, job));
    job.queuedHeight = job.height;
    job.ticket = this.tickets++;
    this.jobs.push(job);
  }

  hasJobBelow(height: number): boolean {
    return this.jobs.size > 0 && this.jobs.peek()!.queuedHeight < height;
  }

  addDelivery(recipient: Recipient, value: unknown): void {
    this.deliveries.push(recipient, value);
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
      for (let rounds = 0; this.origins.length + this.nextJobs.length > 0; rounds++) {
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
    const { origins, nextJobs, jobs } = this;
    this.origins = NONE;
    this.round++;
    this.tickets = 0;
    if (nextJobs.length > 0) {
      this.nextJobs = NONE;
      for (const job of nextJobs) this.addJob(job, true);
    }
    for (let i = 0; i < origins.length; i++) origins[i].prepare?.();
    for (let i = 0; i < origins.length; i++) origins[i].preview?.();
    for (let i = 0; i < origins.length; i++) origins[i].seal?.();

    this.computing = true;
    for (let i = 0; i < origins.length; i++) safely(deliver, origins[i]);
    for (let job = jobs.pop(); job; job = jobs.pop()) {
      if (job.height > job.queuedHeight) this.addJob(job, true);
      else safely(run, job);
    }
    this.computing = false;
    this.refreshes.clear();

    const { deliveries, cleanups } = this;
    if (deliveries.length > 0) {
      for (let i = 0; i < deliveries.length; i += 2)
        safely(receive, deliveries[i] as Recipient, deliveries[i + 1]);
      this.deliveries = [];
    }
    if (cleanups.length > 0) {
      for (const cleanup of cleanups) safely(cleanup, undefined);
      this.cleanups = [];
    }
  }

  private cutLoop(
    error = new ChangeSetError(
      `A feedback loop ran for more than ${MAX_ROUNDS} rounds: a subscriber keeps changing what it ` +
        `observes. Give it a condition that ends, or derive the value with an operator`,
    ),
  ): ChangeSetError {
    for (const origin of this.origins) origin.discard?.();
    for (const job of this.nextJobs) job.fail(error);
    return error;
  }
}

const deliver = (origin: Origin): void => origin.deliver();
const run = (job: Job): void => job.run();
const receive = (recipient: Recipient, value: unknown): void => recipient.receive(value);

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
  return (realm[Symbol.for('deltaset.scheduler.1')] ??= new Scheduler());
}

export const scheduler: Scheduler = /* @__PURE__ */ realmScheduler();
