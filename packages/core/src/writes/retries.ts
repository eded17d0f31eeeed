import { describe } from '../changes/arguments.js';

/**
 * When a failure is tried again.
 * @example
 * const options: RetryOptions = { retry: (error) => error instanceof TypeError, maxDelayMs: 60_000 };
 */
export interface RetryOptions {
  /** Says whether a failure is no refusal, so that the request is made again. Without it, every failure is final. */
  retry?(error: unknown): boolean;
  /** The first wait before trying again, which doubles with each failure. By default 1,000. */
  minDelayMs?: number;
  /** The longest such wait. By default 30,000. */
  maxDelayMs?: number;
}

/**
 * The waits between attempts. They all end when the page comes online. It listens for that only while one is running.
 *
 * Cost: O(1) a wait.
 * @example
 * if (retries.allows(error)) retries.wait(failures, tryAgain);
 */
export class Retries {
  private readonly minDelayMs: number;
  private readonly maxDelayMs: number;
  private readonly waits = new Map<() => void, ReturnType<typeof setTimeout>>();

  constructor(
    call: string,
    private readonly options: RetryOptions,
  ) {
    const { retry, maxDelayMs = Math.max(30_000, options.minDelayMs ?? 0) } = options;
    const { minDelayMs = Math.min(1000, maxDelayMs) } = options;
    if (retry !== undefined && typeof retry !== 'function')
      throw new TypeError(`${call}: retry must be a function of the error, got ${describe(retry)}`);
    for (const [name, value] of Object.entries({ minDelayMs, maxDelayMs }))
      if (typeof value !== 'number' || !(value >= 0 && value < 2 ** 31))
        throw new RangeError(`${call}: ${name} must be a number from 0 to 2^31, got ${describe(value)}`);
    [this.minDelayMs, this.maxDelayMs] = [minDelayMs, maxDelayMs];
  }

  /** A `retry` that throws says no. */
  allows(error: unknown): boolean {
    try {
      return Boolean(this.options.retry?.(error));
    } catch {
      return false;
    }
  }

  /** Calls `attempt` after the wait that follows so many failures in a row. Returns a function that cancels it. */
  wait(failures: number, attempt: () => void): () => void {
    const cancel = (): void => {
      clearTimeout(this.waits.get(end));
      if (this.waits.delete(end) && this.waits.size === 0)
        globalThis.removeEventListener?.('online', this.endWaits);
    };
    const end = (): void => {
      cancel();
      attempt();
    };
    if (this.waits.size === 0) globalThis.addEventListener?.('online', this.endWaits);
    const delayMs = Math.min(this.minDelayMs * 2 ** Math.min(failures - 1, 31), this.maxDelayMs);
    this.waits.set(end, setTimeout(end, delayMs));
    return cancel;
  }

  private readonly endWaits = (): void => {
    for (const end of [...this.waits.keys()]) if (this.waits.has(end)) end();
  };
}
