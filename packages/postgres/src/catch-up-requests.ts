/** A request to hear when the caches have everything that was committed before it was made. */
export interface CatchUpRequest {
  readonly askedAt: number;
  /** False if it only measures the lag. It may then overlook commits that are not flushed yet. */
  isExact: boolean;
  /**
   * `new` until a session has `taken` it and asked the server. Then it is the log position that the stream must reach.
   */
  state: 'new' | 'taken' | bigint;
  readonly answer: Promise<void>;
  resolve(): void;
  reject(error: Error): void;
}

/** A feed's unanswered catch-up requests, oldest first. They outlast sessions. */
export class CatchUpRequests {
  /** Hears of each new request. The current session sets it. */
  onAsk: () => void = () => {};
  private open: CatchUpRequest[] = [];
  private failure: Error | undefined = undefined;

  /** @param onAnswer Hears how long the newest of the answered requests has waited. */
  constructor(private readonly onAnswer: (ms: number) => void) {}

  get hasNew(): boolean {
    return this.open.at(-1)?.state === 'new';
  }

  /** When the oldest request was made. */
  get since(): number | undefined {
    return this.open[0]?.askedAt;
  }

  /** All callers share one request until a session takes it. */
  ask(isExact: boolean): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    if (!this.hasNew) this.open.push(newQuestion());
    const request = this.open.at(-1)!;
    request.isExact ||= isExact;
    this.onAsk();
    return request.answer;
  }

  take(): CatchUpRequest[] {
    const taken = this.open.filter(({ state }) => state === 'new');
    for (const request of taken) request.state = 'taken';
    return taken;
  }

  reach(position: bigint): void {
    const first = this.open.findIndex(({ state }) => typeof state !== 'bigint' || state > position);
    const answered = this.open.splice(0, first < 0 ? Infinity : first);
    if (answered.length > 0) this.onAnswer(performance.now() - answered.at(-1)!.askedAt);
    for (const { resolve } of answered) resolve();
  }

  /**
   * Makes all requests new again. The next session may reach another server, whose log positions mean something else.
   */
  askAgain(): void {
    this.onAsk = () => {};
    for (const request of this.open) request.state = 'new';
  }

  fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.open.splice(0)) reject(error);
  }
}

function newQuestion(): CatchUpRequest {
  let settle!: Pick<CatchUpRequest, 'resolve' | 'reject'>;
  const answer = new Promise<void>((resolve, reject) => (settle = { resolve, reject }));
  answer.catch(() => {});
  return { askedAt: performance.now(), isExact: false, state: 'new', answer, ...settle };
}
