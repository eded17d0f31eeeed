import { type Observable, type Subscriber, type Subscription, type Unsubscribable, isObservable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { Change, ChangeSet, Kind } from '../changes/change-set.js';
import { ChangeBuffer, type ChangeInput, type Control, ControlBuffer } from './inputs.js';
import type { Operation, Step } from './operation.js';
import { COMPLETED } from './publisher.js';
import { type Job, safely, scheduler } from './scheduler.js';
import { Ending, Vertex } from './vertex.js';

/** One subscription of an operator to an input. */
class Feed implements Unsubscribable {
  subscription: Subscription | undefined = undefined;
  /** How many runs the operator had finished when this input last spoke. */
  spokeAt = -1;

  constructor(
    readonly owner: { release(feed: Feed): void },
    /** Whether it was declared in the setup, not opened by a step. */
    readonly declared: boolean,
    readonly keepsOpen: boolean,
  ) {}

  unsubscribe(): void {
    this.owner.release(this);
  }
}

type Stage = 'setup' | 'subscribing' | 'lastInput' | 'idle' | 'queued' | 'stepping' | 'waiting' | 'finishing';

/** Runs an operator's step when its inputs have settled, at most once a round. */
export class OperatorVertex<R> extends Vertex<R> implements Operation<R>, Job {
  place: number | undefined = undefined;
  queuedHeight = 0;
  ticket = 0;
  /** Called just before the stream completes or errors, while operators still run. */
  onEnd: ((ending: Ending) => void) | undefined = undefined;
  /** Whether a changeset has been emitted. */
  started = false;

  private stage: Stage = 'setup';
  private step: Step = () => {};
  private rest: (() => void) | void = undefined;
  private readonly feeds = new Set<Feed>();
  private declarations: (() => void)[] = [];
  private openData = 0;
  /** True until a declared stream of changesets has sent its first: before that there is nothing to show. */
  private awaitsData = false;
  /** With one input and no others to come, there is nothing to wait for. */
  private single = false;
  private runs = 0;
  private lastRound = -1;
  private wokenByDeclared = false;
  private wokenByOther = false;
  private failure: Ending | undefined = undefined;
  /** An input that emits and then errors has its value passed on first. */
  private stepsBeforeFailing = false;

  constructor(
    readonly name: string,
    subscriber: Subscriber<R>,
  ) {
    super(subscriber);
  }

  /** Whether the data inputs have all completed, so that this run is the last. */
  get isDrained(): boolean {
    return this.openData === 0;
  }

  get hasEnded(): boolean {
    return this.ended;
  }

  start(setup: (vertex: this) => Step): void {
    this.onTeardown(() => {
      this.ended = true;
      for (const feed of this.feeds) safely(unsubscribe, feed);
    });
    this.step = setup(this);
    const { declarations } = this;
    this.declarations = [];
    this.single = declarations.length === 1;
    declarations.forEach((subscribe, i) => {
      this.stage = i === declarations.length - 1 ? 'lastInput' : 'subscribing';
      if (!this.failure) subscribe();
    });
    if (this.runs === 0) this.runFirst();
  }

  changes<S extends ChangeSet>(stream: Observable<S>, onArrival?: () => void): ChangeInput<S> {
    const buffer = new ChangeBuffer<S>(this.name);
    if (this.stage === 'setup') this.awaitsData = true;
    const push = (changeSet: S): void => {
      buffer.push(changeSet);
      this.awaitsData = false;
      onArrival?.();
    };
    buffer.subscription = this.listen(stream, push, { keepsOpen: true });
    return buffer;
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
    if (!isObservable(stream))
      throw new TypeError(`${this.name}: expected an Observable, got ${describe(stream)}`);
    const feed = new Feed(this, this.stage === 'setup', options?.keepsOpen === true);
    if (this.ended) return feed;
    this.feeds.add(feed);
    if (feed.keepsOpen) this.openData++;
    if (feed.declared) {
      this.declarations.push(() => this.subscribe(feed, stream, onValue));
    } else {
      this.single = false;
      this.subscribe(feed, stream, onValue);
    }
    return feed;
  }

  emitChanges(kind: Kind, changes: readonly Change[]): void {
    const initial = !this.started;
    this.started = true;
    if (initial || changes.length > 0) this.emit({ kind, initial, changes } as R);
  }

  onTeardown(teardown: () => void): void {
    this.subscriber.add(teardown);
  }

  release(feed: Feed): void {
    if (this.feeds.delete(feed) && feed.keepsOpen) this.openData--;
    feed.subscription?.unsubscribe();
  }

  /** Has the stream error at its next run. */
  fail(error: unknown): void {
    this.failure ??= new Ending(true, error);
    if (this.stage === 'idle' && !this.ended) this.schedule();
  }

  run(): void {
    if (this.ended) return;
    try {
      if (this.stage !== 'waiting') {
        this.stage = 'stepping';
        this.lastRound = this.runs === 0 ? -1 : scheduler.round;
        if (!this.awaitsData && (!this.failure || this.stepsBeforeFailing)) this.rest = this.step();
        if (typeof this.rest === 'function') {
          this.single = false;
          this.stage = 'waiting';
          if (this.runs > 0 && scheduler.hasJobBelow(this.height)) return scheduler.addJob(this, true);
        }
      }
      const { rest } = this;
      this.rest = undefined;
      if (typeof rest === 'function' && (!this.failure || this.stepsBeforeFailing)) {
        this.stage = 'finishing';
        this.wokenByOther = false;
        rest();
      }
    } catch (error) {
      this.failure ??= new Ending(true, error);
    }
    this.settle();
  }

  private runFirst(): void {
    this.announce(() => this.run());
  }

  private settle(): void {
    const woken = this.wokenByDeclared || this.wokenByOther;
    this.wokenByDeclared = this.wokenByOther = false;
    this.stage = 'idle';
    this.runs++;
    if (this.ended) return;
    if (woken && !this.failure) return this.enqueue();
    const ending = this.failure ?? (this.openData === 0 ? COMPLETED : undefined);
    if (!ending) return;
    this.onEnd?.(ending);
    this.end(ending);
  }

  private subscribe<V>(feed: Feed, stream: Observable<V>, onValue: (value: V) => void): void {
    const { subscribing, announcing } = scheduler;
    const fail = (error: unknown): void => {
      if (!this.failure) this.stepsBeforeFailing = feed.spokeAt === this.runs;
      this.failure ??= new Ending(true, error);
      this.wake(feed);
    };
    scheduler.subscribing = this;
    scheduler.announcing = undefined;
    try {
      feed.subscription = stream.subscribe({
        next: (value) => {
          if (this.ended || this.failure) return;
          (scheduler.announcing as Vertex | undefined)?.feed(this);
          try {
            onValue(value);
          } catch (error) {
            return fail(error);
          }
          feed.spokeAt = this.runs;
          this.wake(feed);
        },
        error: fail,
        complete: () => {
          this.release(feed);
          if (feed.keepsOpen && this.openData === 0) this.wake(feed);
        },
      });
    } finally {
      scheduler.subscribing = subscribing;
      scheduler.announcing = announcing;
    }
    if (!this.feeds.has(feed)) feed.subscription.unsubscribe();
  }

  private wake(feed: Feed): void {
    const { stage } = this;
    if (stage === 'idle') {
      const canRunNow = scheduler.computing && scheduler.holds === 0 && this.lastRound !== scheduler.round;
      if (this.single && canRunNow) this.run();
      else this.schedule();
    } else if (stage === 'lastInput') {
      this.catchLoop(() => this.runFirst());
    } else if (stage === 'stepping' || stage === 'waiting' || stage === 'finishing') {
      if (feed.declared) this.wokenByDeclared = true;
      else this.wokenByOther = true;
    }
  }

  private enqueue(): void {
    this.stage = 'queued';
    scheduler.addJob(this, scheduler.computing && this.lastRound !== scheduler.round);
  }

  private schedule(): void {
    this.enqueue();
    if (!scheduler.computing) this.catchLoop(flush);
  }

  /** A feedback loop that a plain Observable set off has no caller to throw to: it errors this stream. */
  private catchLoop(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!this.ended) this.fail(error);
    }
  }
}

const flush = (): void => scheduler.flush();
const unsubscribe = (feed: Feed): void => feed.unsubscribe();
