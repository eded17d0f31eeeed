/** Work runs for about this many milliseconds before timers and sockets get their turn. */
const TURN_MS = 4;

/** A step that takes longer than this holds the other connections up noticeably. */
const LONG_STEP_MS = 20;

export interface Worker {
  readonly hasWork: boolean;
  /** Does the smallest unit of work. It must not throw. */
  step(): void;
}

/**
 * Shares a server's time among its connections, round robin. While the time slice is not used up, work is done at once.
 * A connection that takes one long step after another while others have work pauses for as long, so that they catch up.
 */
export class FairScheduler {
  private readonly queue = new Set<Worker>();
  private readonly paused = new Map<Worker, ReturnType<typeof setTimeout>>();
  private state: 'idle' | 'working' | 'resting' = 'idle';
  /** The time spent working since the event loop last had its turn. */
  private spentMs = 0;
  /** How often any worker has been added; and for one that has had a long step, what that would be if only it had since. */
  private additions = 0;
  private readonly additionsIfAlone = new WeakMap<Worker, number>();

  add(worker: Worker): void {
    const ifAlone = this.additionsIfAlone.get(worker);
    if (ifAlone !== undefined) this.additionsIfAlone.set(worker, ifAlone + 1);
    this.additions++;
    if (this.paused.has(worker)) return;
    this.queue.add(worker);
    if (this.state === 'idle') this.work();
  }

  remove(worker: Worker): void {
    this.queue.delete(worker);
    clearTimeout(this.paused.get(worker));
    this.paused.delete(worker);
  }

  private work(): void {
    this.state = 'working';
    for (const worker of this.queue) {
      const began = performance.now();
      const deadline = began + TURN_MS - this.spentMs;
      while (worker.hasWork && this.spentMs < TURN_MS) {
        worker.step();
        this.spentMs = TURN_MS - (deadline - performance.now());
      }
      this.queue.delete(worker);
      const tookMs = performance.now() - began;
      if (tookMs > LONG_STEP_MS && this.noteLongStep(worker) && worker.hasWork) this.pause(worker, tookMs);
      else if (worker.hasWork) this.queue.add(worker);
      if (this.spentMs >= TURN_MS) return this.rest();
    }
    this.state = 'idle';
  }

  /** Says whether others have had work since this worker's last long step. */
  private noteLongStep(worker: Worker): boolean {
    const ifAlone = this.additionsIfAlone.get(worker);
    this.additionsIfAlone.set(worker, this.additions);
    return ifAlone !== undefined && ifAlone < this.additions;
  }

  private pause(worker: Worker, forMs: number): void {
    const resume = (): void => {
      this.paused.delete(worker);
      this.add(worker);
    };
    this.paused.set(worker, setTimeout(resume, forMs));
  }

  private rest(): void {
    this.state = 'resting';
    // It yields twice, because the first task may run before the event loop has polled timers and sockets.
    nextTask(() =>
      nextTask(() => {
        this.spentMs = 0;
        this.work();
      }),
    );
  }
}

/** Runs a task on the next turn of the event loop. A timer would not do: a hidden page gets one a second or fewer. */
function nextTask(task: () => void): void {
  if (typeof setImmediate === 'function') return void setImmediate(task);
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => (port1.close(), task()));
  port1.start();
  port2.postMessage(null);
}
