import { setImmediate as nextTask } from 'node:timers/promises';

const TURN_MS = 8;

/** Tells long work when to let timers and sockets go on. */
export class Turns {
  /** When it was first asked since the event loop went round. */
  private began: number | undefined = undefined;

  constructor(private readonly signal: AbortSignal) {}

  get isOver(): boolean {
    if (this.began !== undefined) return performance.now() - this.began > TURN_MS;
    this.began = performance.now();
    setImmediate(() => (this.began = undefined));
    return false;
  }

  /** Rejects if the session has ended meanwhile. */
  async rest(): Promise<void> {
    await nextTask();
    this.signal.throwIfAborted();
  }
}
