/** "Do the caches have all that was committed before now?" */
export interface Question {
  readonly askedAt: number;
  /** If not, it only measures the lag, and may overlook commits that are not flushed yet. */
  isExact: boolean;
  /** `new` until a session takes it to the server, which says at what position it is answered. */
  state: 'new' | 'taken' | bigint;
  readonly answer: Promise<void>;
  resolve(): void;
  reject(error: Error): void;
}

/** The open questions of a feed, oldest first. They outlast sessions. */
export class Questions {
  /** Set by the session that answers them. */
  onAsk: () => void = () => {};
  private open: Question[] = [];
  private failure: Error | undefined = undefined;

  /** @param onAnswer Hears how long the newest of the answered questions has waited. */
  constructor(private readonly onAnswer: (ms: number) => void) {}

  get hasNew(): boolean {
    return this.open.at(-1)?.state === 'new';
  }

  /** When the oldest was asked. */
  get since(): number | undefined {
    return this.open[0]?.askedAt;
  }

  /** All who ask before a session gets to it share one question. */
  ask(isExact: boolean): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    if (!this.hasNew) this.open.push(newQuestion());
    const question = this.open.at(-1)!;
    question.isExact ||= isExact;
    this.onAsk();
    return question.answer;
  }

  take(): Question[] {
    const taken = this.open.filter(({ state }) => state === 'new');
    for (const question of taken) question.state = 'taken';
    return taken;
  }

  reach(position: bigint): void {
    const first = this.open.findIndex(({ state }) => typeof state !== 'bigint' || state > position);
    const answered = this.open.splice(0, first < 0 ? Infinity : first);
    if (answered.length > 0) this.onAnswer(performance.now() - answered.at(-1)!.askedAt);
    for (const { resolve } of answered) resolve();
  }

  /** The next session may reach another server, whose positions mean something else. */
  askAgain(): void {
    this.onAsk = () => {};
    for (const question of this.open) question.state = 'new';
  }

  fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.open.splice(0)) reject(error);
  }
}

function newQuestion(): Question {
  let settle!: Pick<Question, 'resolve' | 'reject'>;
  const answer = new Promise<void>((resolve, reject) => (settle = { resolve, reject }));
  answer.catch(() => {});
  return { askedAt: performance.now(), isExact: false, state: 'new', answer, ...settle };
}
