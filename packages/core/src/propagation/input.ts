import { type Observable, Subscription, type Unsubscribable } from 'rxjs';
import { noticeEdge, subscribeFor } from './foreign-edges.js';
import type { Reads, Receiver } from './receiver.js';
import { safely, scheduler } from './scheduler.js';
import { type Opening, Stream } from './stream.js';
import type { Vertex } from './vertex.js';

/** What an input needs of its operator. */
export interface InputOwner extends Vertex {
  /** False once it has failed or ended. */
  readonly isListening: boolean;
  /** How many runs it has finished. */
  readonly runs: number;
  /** @param isUrgent Whether what arrived can be read in this wave only. */
  wake(input: Input, isUrgent: boolean): void;
  inputFailed(input: Input, error: unknown): void;
  inputClosed(input: Input, completed: boolean): void;
}

/** One subscription of an operator to a stream. It is its own observer: an operator may have a million. */
export abstract class Input implements Receiver, Unsubscribable {
  closed = false;
  readonly reads: Reads = 'changes';
  /** Whether it was declared in the setup, not opened by a step. */
  declared = false;
  /** How many runs the operator had finished when this input last spoke. */
  spokeAt = -1;
  private subscription: Subscription | undefined = undefined;

  constructor(
    readonly owner: InputOwner,
    readonly stream: Observable<unknown>,
    readonly keepsOpen: boolean,
  ) {}

  /** Whether the operator has nothing to show until this input speaks. */
  get isAwaited(): boolean {
    return false;
  }

  /** Subscribes. If the stream is an operator of ours, that is returned, to be opened by the caller. */
  open(): Opening | undefined {
    const { stream } = this;
    if (this.closed) return undefined;
    try {
      if (stream instanceof Stream) return stream.open(this);
      const subscription = subscribeFor(this.owner, stream, this);
      if (this.closed) subscription.unsubscribe();
      else this.subscription = subscription;
    } catch (error) {
      this.error(error);
    }
    return undefined;
  }

  add(teardown: () => void): void {
    if (this.closed) teardown();
    else (this.subscription ??= new Subscription()).add(teardown);
  }

  next(value: unknown): void {
    const { owner } = this;
    if (this.closed || !owner.isListening) return;
    const { announcing } = scheduler;
    if (announcing && !announcing.consumer) noticeEdge(announcing, this, this.changeSets);
    let isUrgent: boolean | void;
    try {
      isUrgent = this.push(value);
    } catch (error) {
      return this.error(error);
    }
    this.spokeAt = owner.runs;
    owner.wake(this, isUrgent === true);
  }

  error(error: unknown): void {
    if (this.closed) return;
    this.closed = true;
    this.owner.inputFailed(this, error);
    if (this.subscription) safely(unsubscribe, this.subscription);
  }

  complete(): void {
    this.close(true);
  }

  unsubscribe(): void {
    this.close(false);
  }

  /** Its stream, if that is one of changesets. */
  protected get changeSets(): Observable<unknown> | undefined {
    return undefined;
  }

  /** Returns true if the value can be read in this wave only. */
  protected abstract push(value: unknown): boolean | void;

  private close(completed: boolean): void {
    if (this.closed) return;
    this.closed = true;
    this.owner.inputClosed(this, completed);
    if (this.subscription) unsubscribe(this.subscription);
  }
}

export class ValueInput<V> extends Input {
  constructor(
    owner: InputOwner,
    stream: Observable<V>,
    keepsOpen: boolean,
    private readonly onValue: (value: V) => void,
  ) {
    super(owner, stream, keepsOpen);
  }

  protected push(value: V): void {
    this.onValue(value);
  }
}

const MAX_DEPTH = 32;
const postponed: Subscription[] = [];
let depth = 0;

/** Each operator tears down the one before it. Past some depth the outermost goes on with that, in a loop. */
function unsubscribe(subscription: Subscription): void {
  if (depth >= MAX_DEPTH) return void postponed.push(subscription);
  depth++;
  try {
    subscription.unsubscribe();
  } finally {
    while (depth === 1 && postponed.length > 0) safely(unsubscribe, postponed.pop()!);
    depth--;
  }
}
