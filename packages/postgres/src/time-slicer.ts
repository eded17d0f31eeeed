import { setImmediate as nextTask } from 'node:timers/promises';

const TURN_MS = 8;

/** Splits long work into time slices, so that timers and sockets get their turn. */
export class TimeSlicer {
  /** When the current time slice began. */
  private began: number | undefined = undefined;

  constructor(private readonly signal: AbortSignal) {}

  get isOver(): boolean {
    if (this.began !== undefined) return performance.now() - this.began > TURN_MS;
    this.began = performance.now();
    setImmediate(() => (this.began = undefined));
    return false;
  }

  /** Yields to the event loop. Rejects if the session has ended meanwhile. */
  async rest(): Promise<void> {
    await nextTask();
    this.signal.throwIfAborted();
  }
}
