import type { ActionDefinition } from '../wire/action-definition.js';
import { type Answer, Breach, type Call, expect } from '../wire/protocol.js';
import { type SnapshotRules, Snapshots } from '../wire/snapshots.js';
import { type Arguments, readArguments, validate } from './arguments.js';
import type { ServerSettings } from './options.js';
import { Refusal } from './refusal.js';
import { CallTimeout, type RunningCalls } from './running-calls.js';

/** What calls need of their session. */
export interface CallHost {
  readonly context: unknown;
  readonly rules: SnapshotRules;
  /** Sends the answers, with or after all news of the views. */
  flush(): void;
  /** Reports an error, and says what the client may know of it. */
  explainCall(name: string, error: unknown): string;
}

type ReadCall = Omit<Required<Call>, 'args'> & { args: Arguments };

/** One session's calls, from their arrival until their answers go out. They start in order, and run side by side. */
export class ServedCalls {
  private readonly ids = new Set<string>();
  private readonly unstarted: ReadCall[] = [];
  private readonly answers: Answer[] = [];
  private isClosed = false;

  constructor(
    private readonly actions: ReadonlyMap<string, ActionDefinition>,
    private readonly settings: ServerSettings,
    private readonly running: RunningCalls,
    private readonly host: CallHost,
  ) {}

  get size(): number {
    return this.ids.size;
  }

  get hasWork(): boolean {
    return this.unstarted.length > 0;
  }

  get hasAnswers(): boolean {
    return this.answers.length > 0;
  }

  /** All of a message is checked before any of it is carried out. */
  add(calls: Call[]): void {
    const { settings, ids } = this;
    expect(Array.isArray(calls), 'calls');
    if (ids.size + calls.length > settings.maxCalls)
      throw new Breach(`more calls are under way than maxCalls, ${settings.maxCalls}`);
    const budget = { values: settings.maxMessageLength };
    const read = calls.map((call) => {
      expect(typeof call?.id === 'string' && call.id.length <= 64, 'the id of a call');
      expect(typeof call.name === 'string' && ids.size < ids.add(call.id).size, 'a name and a new id');
      const { id, name, after = [] } = call;
      expect(
        Array.isArray(after) && after.every((each) => typeof each === 'string'),
        'the ids of earlier calls',
      );
      return { id, name, after, args: readArguments(call.args, settings, budget) };
    });
    for (const call of read) this.unstarted.push(call);
  }

  step(): void {
    void this.answer(this.unstarted.shift()!).then((answer) => {
      if (this.isClosed) return;
      this.answers.push(answer);
      this.host.flush();
    });
  }

  take(): Answer[] {
    for (const { id } of this.answers) this.ids.delete(id);
    return this.answers.splice(0);
  }

  /** Calls that are running go on, but no further call starts. */
  close(): void {
    this.isClosed = true;
    this.unstarted.length = this.answers.length = 0;
  }

  private async answer({ id, name, args, after }: ReadCall): Promise<Answer> {
    const { host } = this;
    let hasRun = false;
    try {
      const definition = this.actions.get(name);
      if (!definition) throw new Refusal('the server has no such action');
      const action: Exclude<ActionDefinition, (...args: never) => unknown> =
        typeof definition === 'function' ? { run: definition } : definition;
      const earlier = this.running.endOf(after);
      if (earlier) await earlier;
      const result = await this.running.run(id, this.settings.callTimeoutMs, async (signal) => {
        const verdict = action.args ? validate(action.args, args()) : { value: args() };
        const { value } = 'then' in verdict ? await verdict : verdict;
        if (this.isClosed || signal.aborted) return undefined;
        return action.run(value as never, host.context as never, { id, signal });
      });
      hasRun = true;
      return { id, data: new Snapshots(host.rules).of(result) };
    } catch (error) {
      const text = host.explainCall(name, error);
      if (error instanceof CallTimeout) return { id, error: error.message, hasRun: true };
      return hasRun ? { id, error: 'its result cannot be sent', hasRun } : { id, error: text };
    }
  }
}
