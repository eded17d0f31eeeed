import { type Observable, type Subscriber, type Unsubscribable, isObservable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { Change, ChangeSet, Kind } from '../changes/change-set.js';
import { ChangeFeed } from './change-feed.js';
import { ControlBuffer } from './control-buffer.js';
import { type Feed, type FeedOwner, ValueFeed } from './feed.js';
import type { Control, Operation, Step } from './operation.js';
import { COMPLETED } from './publisher.js';
import { type Job, safely, scheduler } from './scheduler.js';
import { Ending, Vertex } from './vertex.js';

type Stage = 'setup' | 'subscribing' | 'lastInput' | 'idle' | 'queued' | 'stepping' | 'waiting' | 'finishing';

/** Runs an operator's step when its inputs have settled, at most once a round. */
export class OperatorVertex<R> extends Vertex<R> implements Operation<R>, Job, FeedOwner {
  place: number | undefined = undefined;
  queuedHeight = 0;
  ticket = 0;
  /** Called just before the stream completes or errors, while operators still run. */
  onEnd: ((ending: Ending) => void) | undefined = undefined;
  /** Whether a changeset has been emitted. */
  started = false;
  runs = 0;

  private stage: Stage = 'setup';
  private step: Step = () => {};
  private rest: (() => void) | void = undefined;
  private readonly feeds = new Set<Feed<unknown>>();
  private declarations: (() => void)[] = [];
  private openData = 0;
  /** The declared streams of changesets, until one has sent its first: before that there is nothing to show. */
  private awaited: { started: boolean }[] | undefined = undefined;
  /** With one input and no others to come, there is nothing to wait for. */
  private single = false;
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

  get isListening(): boolean {
    return !this.ended && !this.failure;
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

  changes<S extends ChangeSet>(stream: Observable<S>, onArrival?: () => void): ChangeFeed<S> {
    const feed = new ChangeFeed<S>(this, this.name, onArrival);
    if (this.stage === 'setup') (this.awaited ??= []).push(feed);
    return this.attach(feed, stream);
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
    return this.attach(new ValueFeed(this, options?.keepsOpen === true, onValue), stream);
  }

  emitChanges(kind: Kind, changes: readonly Change[]): void {
    const initial = !this.started;
    this.started = true;
    if (initial || changes.length > 0) this.emit({ kind, initial, changes } as R);
  }

  onTeardown(teardown: () => void): void {
    this.subscriber.add(teardown);
  }

  feedClosed(feed: Feed<unknown>, completed: boolean): void {
    if (this.feeds.delete(feed) && feed.keepsOpen && --this.openData === 0 && completed) this.wake(feed);
  }

  feedFailed(feed: Feed<unknown>, error: unknown): void {
    if (!this.failure) this.stepsBeforeFailing = feed.spokeAt === this.runs;
    this.failure ??= new Ending(true, error);
    this.wake(feed);
  }

  /** Has the stream error at its next run. */
  fail(error: unknown): void {
    this.failure ??= new Ending(true, error);
    if (this.stage === 'idle' && !this.ended) this.schedule();
  }

  wake(feed: Feed<unknown>): void {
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

  run(): void {
    if (this.ended) return;
    try {
      if (this.stage !== 'waiting') {
        this.stage = 'stepping';
        this.lastRound = this.runs === 0 ? -1 : scheduler.round;
        if (this.awaited?.some((feed) => feed.started)) this.awaited = undefined;
        if (!this.awaited && (!this.failure || this.stepsBeforeFailing)) this.rest = this.step();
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

  private attach<V, F extends Feed<V>>(feed: F, stream: Observable<V>): F {
    if (!isObservable(stream))
      throw new TypeError(`${this.name}: expected an Observable, got ${describe(stream)}`);
    if (this.ended) return feed;
    this.feeds.add(feed);
    if (feed.keepsOpen) this.openData++;
    feed.declared = this.stage === 'setup';
    if (feed.declared) {
      this.declarations.push(() => feed.subscribeTo(stream));
    } else {
      this.single = false;
      feed.subscribeTo(stream);
    }
    return feed;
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
const unsubscribe = (feed: Unsubscribable): void => feed.unsubscribe();
