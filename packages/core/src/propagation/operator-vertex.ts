import { NEVER, type Observable, type Unsubscribable, isObservable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { Change, ChangeSet, Kind } from '../changes/change-set.js';
import { warn } from '../changes/warnings.js';
import { ChangeSetInput } from './change-set-input.js';
import { ControlBuffer } from './control-buffer.js';
import { type Input, type InputOwner, ValueInput } from './input.js';
import type { Control, Operation, Step } from './operation.js';
import { COMPLETED, Ending, type Receiver } from './receiver.js';
import { ScheduledVertex } from './scheduled-vertex.js';
import { safely, scheduler } from './scheduler.js';
import { type Opening, openAll } from './stream.js';

/** One subscription to an operator: it keeps the inputs, runs the step, and ends the stream. */
export class OperatorVertex<R> extends ScheduledVertex implements Operation<R>, InputOwner, Opening {
  /** Called just before the stream completes or errors, while operators still run. */
  onEnd: ((ending: Ending) => void) | undefined = undefined;
  /** Says what would be lost if it completed now; by default, what an open control has yet to say. */
  whatIsPending: (() => string | false) | undefined = undefined;
  /** Set in the setup or never. If true, no round starts between the opening of its first input and its first run. */
  holdsRounds = false;
  /** How many runs it has finished. */
  runs = 0;

  /** While one Subject calls many of its inputs it does not run: it is `gathering`, and `owing` once it was woken. */
  private gathering: 'no' | 'gathering' | 'owing' = 'no';
  private step: Step = ignore;
  /** What the step has left to do once the inputs that it opened have settled. */
  private rest: (() => void) | void = undefined;
  readonly inputs = new Set<Input>();
  /** The declared inputs that are yet to be subscribed, last first. Undefined during the setup. */
  private unopened: Input[] | undefined = undefined;
  /** The declared streams of changesets, until one has sent its first: before that there is nothing to show. */
  private awaited: Input[] | undefined = undefined;
  /** How many of `inputs` keep it open. It completes at the end of a run that leaves none. */
  private openData = 0;
  /** True once `emitChanges` has sent the initial changeset. */
  private hasEmitted = false;
  /** The feed that a data input has ended with, if any has. */
  private endedFeed: string | undefined = undefined;
  /** Which inputs have spoken during this run. The rest of a step reads those that were opened, and no others. */
  private spoke: 'none' | 'opened' | 'declared' = 'none';
  /** The first error of an input or of its own. From then on it takes no values, and its next run is its last. */
  private failure: Ending | undefined = undefined;
  /** True if the input that brought `failure` had spoken since the last run: its value is passed on first. */
  private stepsBeforeFailing = false;

  constructor(
    readonly name: string,
    receiver: Receiver,
    setup: (vertex: OperatorVertex<R>) => Step,
  ) {
    super(receiver);
    receiver.add(() => {
      this.hasEnded = true;
      for (const input of this.inputs) safely(unsubscribe, input);
    });
    scheduler.probe?.started(this);
    try {
      this.step = setup(this);
    } catch (error) {
      this.fail(error);
    }
    this.unopened = Array.from(this.inputs).reverse();
    this.isSingle = this.inputs.size === 1;
  }

  /** Whether the data inputs have all completed, so that this run is the last. */
  get isDrained(): boolean {
    return this.openData === 0;
  }

  get isListening(): boolean {
    return !this.hasEnded && !this.failure;
  }

  get hasInputsToOpen(): boolean {
    return this.unopened!.length > 0 && !this.failure;
  }

  openInput(): Opening | undefined {
    return this.unopened!.pop()!.open();
  }

  start(): void {
    try {
      if (this.stage === 'opening') this.announce();
      else if (this.holdsRounds) scheduler.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Declares an input, in the setup; or subscribes to it now, in a step. */
  attach<I extends Input>(input: I): I {
    if (!isObservable(input.stream))
      throw new TypeError(`${this.name}: expected an Observable, got ${describe(input.stream)}`);
    if (this.hasEnded) return input;
    this.inputs.add(input);
    if (input.keepsOpen) this.openData++;
    input.declared = !this.unopened;
    if (input.declared) {
      if (input.isAwaited) (this.awaited ??= []).push(input);
    } else {
      this.isSingle = false;
      openAll(input.open());
    }
    return input;
  }

  changes<S extends ChangeSet>(stream: Observable<S>, onArrival?: () => void): ChangeSetInput<S> {
    return this.attach(new ChangeSetInput<S>(this, stream, this.name, onArrival));
  }

  control<V>(value: V | Observable<V>): Control<V> {
    const buffer = new ControlBuffer<V>();
    if (isObservable(value)) this.listen(value, (next) => buffer.push(next));
    else buffer.push(value);
    return buffer;
  }

  listen<V>(
    stream: Observable<V>,
    onValue: (value: V) => void,
    options?: { keepsOpen?: boolean },
  ): Unsubscribable {
    return this.attach(new ValueInput(this, stream, options?.keepsOpen === true, onValue));
  }

  emitChanges(kind: Kind, changes: readonly Change[]): void {
    const initial = !this.hasEmitted;
    this.hasEmitted = true;
    if (initial || changes.length > 0) this.emit({ kind, initial, changes });
  }

  onTeardown(teardown: () => void): void {
    this.receiver.add(teardown);
  }

  inputClosed(input: Input, completed: boolean): void {
    if (completed && input.keepsOpen)
      this.endedFeed = input.declared ? scheduler.completing : (this.endedFeed ?? scheduler.completing);
    if (this.inputs.delete(input) && input.keepsOpen && --this.openData === 0 && completed)
      this.wake(input, false);
  }

  inputFailed(input: Input, error: unknown): void {
    if (!this.failure) this.stepsBeforeFailing = input.spokeAt === this.runs;
    this.failure ??= new Ending(true, error);
    this.wake(input, false);
  }

  /** Has the stream error at its next run. */
  fail(error: unknown): void {
    this.failure ??= new Ending(true, error);
    this.rerun();
  }

  /** Has the step run, though no input has spoken. */
  rerun(): void {
    if (this.stage === 'idle' && !this.hasEnded) this.schedule(false, false);
  }

  /** For a first run that writes to a source: if that is in a transaction that fails, the step runs again. */
  rerunOnRollback(prepare: () => void): void {
    scheduler.onRollback(() => (prepare(), this.rerun()));
  }

  /** Has values that arrive from now on wait for `endGathering`, so that they make one run. */
  gather(): void {
    if (this.gathering === 'no') this.gathering = 'gathering';
  }

  endGathering(): void {
    const owesRun = this.gathering === 'owing';
    this.gathering = 'no';
    if (owesRun) this.rerun();
  }

  override abort(error: unknown): void {
    if (!this.hasEnded) this.onEnd?.(new Ending(true, error));
    super.abort(error);
  }

  wake(input: Input, isUrgent: boolean): void {
    const { stage } = this;
    if (stage === 'idle' || stage === 'deferred') {
      if (this.gathering !== 'no' && !isUrgent) this.gathering = 'owing';
      else this.schedule(isUrgent, true);
    } else if (stage === 'running') {
      if (this.spoke !== 'declared') this.spoke = input.declared ? 'declared' : 'opened';
    } else if (stage === 'opening' && this.unopened?.length === 0) {
      // The last input has spoken. If that is an initial value of ours, its announcement goes on with this one.
      if (scheduler.announcing?.consumer === this) this.isDue = true;
      else this.start();
    }
  }

  run(): void {
    if (this.hasEnded) return;
    if (this.trace?.isRunning === false) return this.trace.run();
    try {
      if (!this.rest && this.runStep()) return scheduler.enqueue(this);
      const { rest } = this;
      this.rest = undefined;
      if (rest && this.mayStep()) {
        if (this.spoke === 'opened') this.spoke = 'none';
        rest();
      }
    } catch (error) {
      // First, since it may be that the stack is full.
      this.stage = 'idle';
      this.failure ??= new Ending(true, error);
      scheduler.blame(this.name, error);
    }
    this.stage = 'idle';
    this.runs++;
    if (this.spoke !== 'none' || this.failure || this.openData === 0) this.settle();
  }

  protected runFirst(): void {
    this.run();
  }

  /** Says whether the rest of the step has to wait. */
  private runStep(): boolean {
    this.stage = 'running';
    this.gathering = 'no';
    if (this.runs > 0) {
      this.round = scheduler.round;
      this.wave = scheduler.wave;
    }
    if (this.awaited?.some(hasSpoken)) this.awaited = undefined;
    if (this.awaited || !this.mayStep()) return false;
    const rest = this.step();
    if (typeof rest !== 'function') return false;
    this.rest = rest;
    this.isSingle = false;
    return this.runs > 0 && scheduler.hasJobsBelow(this.height);
  }

  private mayStep(): boolean {
    return !this.failure || this.stepsBeforeFailing;
  }

  private settle(): void {
    const owesRun = this.spoke !== 'none';
    this.spoke = 'none';
    if (this.hasEnded) return;
    if (owesRun && !this.failure) return this.schedule(false, false);
    const ending = this.failure ?? (this.openData === 0 ? COMPLETED : undefined);
    if (!ending) return;
    const pending =
      !ending.failed &&
      this.endedFeed &&
      (this.whatIsPending?.() ?? ([...this.inputs].some(isControl) && 'a control is still open'));
    if (pending)
      warn(
        `${this.name}: ${this.endedFeed} has ended while ${pending}, which ends this too; put keepOpen() after it`,
      );
    scheduler.completeAs(this.endedFeed, () => {
      this.onEnd?.(ending);
      this.end(ending);
    });
  }
}

const ignore = (): void => {};
const isControl = (input: Input): boolean => !input.keepsOpen && input.stream !== NEVER;
const hasSpoken = (input: Input): boolean => !input.isAwaited;
const unsubscribe = (input: Unsubscribable): void => input.unsubscribe();
