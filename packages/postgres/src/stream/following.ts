import { transaction } from 'deltaset';
import type { Settings } from '../options.js';
import type { Questions } from '../questions.js';
import type { Generated } from '../rows/generated.js';
import type { Mirror } from '../rows/mirror.js';
import type { RowReader } from '../rows/row-reader.js';
import type { Link } from '../server/link.js';
import { targetOf } from '../server/positions.js';
import type { Turns } from '../turns.js';
import { ChangeStream } from './change-stream.js';
import { type Commit, Commits } from './commits.js';
import type { Inspection } from './inspection.js';

/** While a backlog shows, questions are taken to the server this often. */
const SHOWING_MS = 100;
/** While a question waits, the server is asked this often how far it has come. */
const ASKING_MS = 5;

export interface Surroundings {
  readonly settings: Settings;
  readonly ordinary: Link;
  readonly replication: Link;
  readonly mirrors: Mirror[];
  readonly generated: Map<RowReader, Generated>;
  readonly inspection: Inspection;
  readonly questions: Questions;
  readonly turns: Turns;
  readonly signal: AbortSignal;
}

/** Follows the stream in rounds: takes all commits that have arrived, has them cleared at once, and shows each. */
export class Following {
  private readonly stream: ChangeStream;
  /** Commits that may show, the next one last. */
  private cleared: Commit[] = [];
  private wake: () => void = () => {};

  constructor(private readonly around: Surroundings) {
    const { replication, settings, mirrors, turns, questions, signal } = around;
    const wake = (): void => this.wake();
    this.stream = new ChangeStream(replication, settings.publication, new Commits(mirrors), turns, wake);
    questions.onAsk = wake;
    signal.addEventListener('abort', wake);
  }

  /** Goes on until it fails. */
  run(slot: string, beatMs: number): Promise<never> {
    const beat = setInterval(() => this.stream.report(true), beatMs);
    return Promise.race([this.stream.run(slot), this.goRound()]).finally(() => clearInterval(beat));
  }

  private async goRound(): Promise<never> {
    const { stream } = this;
    const { questions, inspection, signal } = this.around;
    for (;;) {
      signal.throwIfAborted();
      if (questions.hasNew || (this.cleared.length === 0 && stream.hasCommits)) await this.inspect();
      const shown = await this.show();
      const isDone = this.cleared.length === 0 && !stream.hasCommits;
      const position = isDone ? stream.position : shown;
      inspection.reach(position);
      questions.reach(position);
      if (isDone && !questions.hasNew) await this.rest(questions.since !== undefined || inspection.hasDoubts);
    }
  }

  private async inspect(): Promise<void> {
    const { stream } = this;
    const { questions, inspection, ordinary, generated, turns } = this.around;
    const [asked, arrived] = [questions.take(), stream.position];
    const commits = this.cleared.length === 0 ? stream.take() : [];
    for (const { changes } of generated.size > 0 ? commits : []) {
      for (const change of changes) {
        generated.get(change.reader)?.note(change);
        if (turns.isOver) await turns.rest();
      }
    }
    // Before the inspection, which would find that an expression has changed meanwhile.
    for (const columns of generated.values()) await columns.compute(ordinary, turns);
    const positions = await inspection.clear(commits);
    // Only what had arrived before the server said that we are no standby.
    stream.confirm(arrived);
    if (commits.length > 0) this.cleared = commits.reverse();
    if (asked.length === 0) return;
    const target = await targetOf(
      ordinary,
      positions,
      asked.some(({ isExact }) => isExact),
    );
    this.around.signal.throwIfAborted();
    for (const question of asked) question.state = target;
  }

  /** Gives the position of the last commit that it has shown. */
  private async show(): Promise<bigint> {
    const { mirrors, turns, signal } = this.around;
    const until = performance.now() + SHOWING_MS;
    let shown = 0n;
    while (this.cleared.length > 0) {
      const { changes, position } = this.cleared.pop()!;
      for (let i = 0; i < changes.length; i++) {
        changes[i].mirror.change(changes[i]);
        if (i % 100 === 99 && turns.isOver) await turns.rest();
      }
      for (const mirror of mirrors) while (!mirror.settle(turns)) await turns.rest();
      signal.throwIfAborted();
      transaction(() => mirrors.forEach((mirror) => mirror.commit()));
      shown = position;
      if (!turns.isOver) continue;
      await turns.rest();
      if (performance.now() > until) break;
    }
    return shown;
  }

  /** Until there is news. */
  private async rest(isWaiting: boolean): Promise<void> {
    const timer = isWaiting ? setTimeout(() => this.stream.ask(), ASKING_MS) : undefined;
    await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(timer);
  }
}
