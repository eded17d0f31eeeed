import type { Observable, Observer, Subscription, Unsubscribable } from 'rxjs';
import { scheduler } from './scheduler.js';
import type { Vertex } from './vertex.js';

/** What a feed needs of the operator that it feeds. */
export interface FeedOwner extends Vertex<unknown> {
  /** False once it has failed or ended. */
  readonly isListening: boolean;
  /** How many runs it has finished. */
  readonly runs: number;
  wake(feed: Feed<unknown>): void;
  feedFailed(feed: Feed<unknown>, error: unknown): void;
  feedClosed(feed: Feed<unknown>, completed: boolean): void;
}

/** One subscription of an operator to an input. It is its own observer: an operator may have a million. */
export abstract class Feed<V> implements Observer<V>, Unsubscribable {
  /** Whether it was declared in the setup, not opened by a step. */
  declared = false;
  /** How many runs the operator had finished when this input last spoke. */
  spokeAt = -1;
  private subscription: Subscription | undefined = undefined;
  private closed = false;

  constructor(
    protected readonly owner: FeedOwner,
    readonly keepsOpen: boolean,
  ) {}

  subscribeTo(stream: Observable<V>): void {
    const { subscribing, announcing } = scheduler;
    scheduler.subscribing = this.owner;
    scheduler.announcing = undefined;
    try {
      if (!this.closed) this.subscription = stream.subscribe(this);
    } finally {
      scheduler.subscribing = subscribing;
      scheduler.announcing = announcing;
    }
    if (this.closed) this.subscription?.unsubscribe();
  }

  next(value: V): void {
    const { owner } = this;
    if (!owner.isListening) return;
    (scheduler.announcing as Vertex | undefined)?.feed(owner);
    try {
      this.push(value);
    } catch (error) {
      return this.error(error);
    }
    this.spokeAt = owner.runs;
    owner.wake(this);
  }

  error(error: unknown): void {
    this.owner.feedFailed(this, error);
  }

  complete(): void {
    this.close(true);
  }

  unsubscribe(): void {
    this.close(false);
  }

  protected abstract push(value: V): void;

  private close(completed: boolean): void {
    if (this.closed) return;
    this.closed = true;
    this.owner.feedClosed(this, completed);
    this.subscription?.unsubscribe();
  }
}

export class ValueFeed<V> extends Feed<V> {
  constructor(
    owner: FeedOwner,
    keepsOpen: boolean,
    protected readonly push: (value: V) => void,
  ) {
    super(owner, keepsOpen);
  }
}
