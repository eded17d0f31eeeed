/** Work goes on for about this long before timers and sockets have their turn. */
const TURN_MS = 4;

export interface Worker {
  readonly hasWork: boolean;
  /** Does the least piece of it, and does not throw. */
  step(): void;
}

/** Shares a server's time among its connections. While there is time to spare, work is done at once. */
export class Turns {
  private readonly queue = new Set<Worker>();
  private state: 'idle' | 'working' | 'resting' = 'idle';
  /** Since the latest rest. */
  private spentMs = 0;

  add(worker: Worker): void {
    this.queue.add(worker);
    if (this.state === 'idle') this.work();
  }

  remove(worker: Worker): void {
    this.queue.delete(worker);
  }

  private work(): void {
    this.state = 'working';
    for (const worker of this.queue) {
      const deadline = performance.now() + TURN_MS - this.spentMs;
      while (worker.hasWork && this.spentMs < TURN_MS) {
        worker.step();
        this.spentMs = TURN_MS - (deadline - performance.now());
      }
      this.queue.delete(worker);
      if (worker.hasWork) this.queue.add(worker);
      if (this.spentMs >= TURN_MS) return this.rest();
    }
    this.state = 'idle';
  }

  private rest(): void {
    this.state = 'resting';
    // Twice, as the first may come before the event loop has gone round.
    nextTask(() =>
      nextTask(() => {
        this.spentMs = 0;
        this.work();
      }),
    );
  }
}

/** Not by a timer, which a hidden page gets once a second or less. */
function nextTask(task: () => void): void {
  if (typeof setImmediate === 'function') return void setImmediate(task);
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => (port1.close(), task()));
  port1.start();
  port2.postMessage(null);
}
