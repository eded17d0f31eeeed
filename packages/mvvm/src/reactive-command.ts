/// <reference lib="esnext.disposable" preserve="true" />
import { Observable, Subject, Subscription, isObservable, lastValueFrom } from 'rxjs';
import { reportUnhandled } from './default-exception-handler.js';
import { type Outcome, abortable } from './outcome.js';
import { State } from './state.js';
import { rawOf, readRaw, tellReaders } from './vue-proxies.js';

/**
 * An action that says whether it can run and whether it is running. It runs once at a time, and is itself an
 * Observable of the results of all its runs, which never errors.
 *
 * Cost: O(listeners) a run.
 * @example
 * const load = ReactiveCommand.create((id: number, signal) => fetch(`/rows/${id}`, { signal }));
 */
export class ReactiveCommand<P = void, R = void> extends Observable<R> {
  /** Whether it can run: the current answer, then each different one. False while it runs. */
  readonly canExecute: Observable<boolean>;
  /** Whether it is running: the current answer, then each different one. */
  readonly isExecuting: Observable<boolean>;
  /** Each failure. While no one subscribes, failures go to the default exception handler. */
  readonly thrownExceptions: Observable<unknown>;
  private readonly results: Subject<R>;
  private readonly failures = new Subject<unknown>();
  private readonly state = new State();
  private readonly lifetime = new Subscription();
  private allowed: boolean;
  private running = false;

  private constructor(
    private readonly work: (parameter: P, signal: AbortSignal) => Outcome<R>,
    gate: Observable<boolean> | undefined,
  ) {
    const results = new Subject<R>();
    super((subscriber) => results.subscribe(subscriber));
    this.results = results;
    this.allowed = !gate;
    this.state.select(() => this.canExecuteNow).subscribe(() => tellReaders(this));
    this.canExecute = this.state.select(() => this.canExecuteNow);
    this.isExecuting = this.state.select(() => this.running);
    this.thrownExceptions = this.failures.asObservable();
    const allow = (allowed: boolean): void => {
      this.allowed = Boolean(allowed);
      this.state.update();
    };
    this.lifetime.add(gate?.subscribe({ next: allow, error: (error) => (allow(false), this.report(error)) }));
  }

  /**
   * Makes a command. `work` gets the parameter and a signal that aborts when the run is unsubscribed.
   * @param options `canExecute`: says when the command may run; until it emits, it may not.
   */
  static override create<P = void, R = void>(
    work: (parameter: P, signal: AbortSignal) => Outcome<R>,
    options: { canExecute?: Observable<boolean> } = {},
  ): ReactiveCommand<P, R> {
    const call = 'ReactiveCommand.create(work, { canExecute })';
    if (typeof work !== 'function') throw new TypeError(`${call}: work must be a function`);
    if (isObservable(options) || (options.canExecute !== undefined && !isObservable(options.canExecute))) {
      throw new TypeError(`${call}: canExecute must be an Observable, in an options object`);
    }
    return new ReactiveCommand(work, options.canExecute);
  }

  /** What `canExecute` says now. */
  get canExecuteNow(): boolean {
    const { allowed, running, lifetime } = readRaw(this);
    return allowed && !running && !lifetime.closed;
  }

  /**
   * A cold Observable: each subscription is a run, and unsubscribing aborts it. A failure errors it too.
   * If the command cannot run, it errors without running.
   */
  execute(parameter: P): Observable<R> {
    if (rawOf(this) !== this) return rawOf(this).execute(parameter);
    return new Observable((subscriber) => {
      if (!this.canExecuteNow) return subscriber.error(this.refusal());
      // The run is over before its subscriber hears so, which lets `retry` and `repeat` run it again.
      const run = new Subscription(() => this.setRunning(false));
      const end = (tell: () => void): void => {
        run.unsubscribe();
        tell();
      };
      const onDispose = new Subscription(() => end(() => subscriber.complete()));
      subscriber.add(run);
      subscriber.add(onDispose);
      this.lifetime.add(onDispose);
      this.setRunning(true);
      if (run.closed) return;
      const outcome = abortable((signal) => this.work(parameter, signal));
      run.add(
        outcome.subscribe({
          next: (result) => (this.results.next(result), subscriber.next(result)),
          error: (error) => end(() => (this.report(error), subscriber.error(error))),
          complete: () => end(() => subscriber.complete()),
        }),
      );
    });
  }

  /** Runs the command now, and gives its last result; undefined if it had none. */
  executeAsync(parameter: P): Promise<R> {
    return lastValueFrom(this.execute(parameter), { defaultValue: undefined as R });
  }

  /** Aborts a run, stops listening to `canExecute`, and completes the streams. */
  dispose(): void {
    this.lifetime.unsubscribe();
    this.state.update();
    for (const stream of [this.state, this.results, this.failures]) stream.complete();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  private setRunning(running: boolean): void {
    this.running = running;
    this.state.update();
  }

  private report(error: unknown): void {
    if (this.failures.observed) this.failures.next(error);
    else reportUnhandled(error);
  }

  private refusal(): Error {
    const cause = this.lifetime.closed
      ? 'it is disposed'
      : this.running
        ? 'it is already running'
        : 'canExecute is false';
    return new Error(`The command cannot run: ${cause}. To drop such a call, use invokeCommand`);
  }
}
