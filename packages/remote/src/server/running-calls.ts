export class CallTimeout extends Error {
  override readonly name = 'CallTimeout';
}

/** The actions that a server is running, for all connections, since an action outlasts the connection that called it. */
export class RunningCalls {
  /** By id, a promise that resolves when the call has settled or is past its deadline. */
  private readonly ends = new Map<string, Promise<unknown>>();

  /** Resolves when none of these calls is running. Undefined if that is so already. */
  endOf(ids: readonly string[]): Promise<unknown> | undefined {
    const ends = ids.flatMap((id) => this.ends.get(id) ?? []);
    return ends.length > 0 ? Promise.all(ends) : undefined;
  }

  /** Runs an action. If it takes too long, this aborts its signal and rejects with a CallTimeout. */
  async run(
    id: string,
    timeoutMs: number,
    action: (signal: AbortSignal) => Promise<unknown>,
  ): Promise<unknown> {
    const controller = new AbortController();
    let timer!: ReturnType<typeof setTimeout>;
    const deadline = new Promise((_, reject) => {
      timer = setTimeout(() => {
        const error = new CallTimeout(`the action has run for longer than callTimeoutMs, ${timeoutMs}`);
        reject(error);
        controller.abort(error);
      }, timeoutMs);
    });
    // A server that has stopped must be able to exit, though an action never settles.
    Object(timer).unref?.();
    const result = Promise.race([action(controller.signal), deadline]);
    const end = Promise.allSettled([result, this.ends.get(id)]).then(() => {
      clearTimeout(timer);
      if (this.ends.get(id) === end) this.ends.delete(id);
    });
    this.ends.set(id, end);
    return result;
  }
}
