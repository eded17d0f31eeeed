import type { Subscriber } from 'rxjs';
import { type Recipient, scheduler } from './scheduler.js';

/** How a stream ended. */
export class Ending {
  constructor(
    readonly failed: boolean,
    readonly error?: unknown,
  ) {}
}

/**
 * One subscription in the dependency graph. It stands higher than everything that feeds it.
 *
 * Plain RxJS operators may lie between two vertices, so edges are found by watching: a vertex feeds the
 * operator that was subscribing when it was created or, failing that, the one that its initial value reaches.
 */
export class Vertex<V = unknown> implements Recipient {
  height = 0;
  /** The subscriptions to what this vertex publishes, if it shares anything. */
  branches: Set<Vertex> | undefined = undefined;
  protected ended = false;
  private consumer: Vertex | undefined = undefined;
  private creator = scheduler.subscribing as Vertex | undefined;
  private announcing = false;

  constructor(protected readonly subscriber: Subscriber<V>) {}

  /** Passes a value on: to an operator now, to a subscriber once all operators have run. */
  emit(value: V | Ending): void {
    if (this.consumer) {
      this.receive(value);
    } else if (this.announcing) {
      scheduler.announcing = this;
      try {
        this.receive(value);
      } finally {
        scheduler.announcing = undefined;
      }
    } else {
      scheduler.addDelivery(this, value);
    }
  }

  end(ending: Ending): void {
    this.ended = true;
    this.emit(ending);
  }

  receive(value: unknown): void {
    if (!(value instanceof Ending)) this.subscriber.next(value as V);
    else if (value.failed) this.subscriber.error(value.error);
    else this.subscriber.complete();
  }

  /** Runs the emissions that must be synchronous with `subscribe`. Edits that they provoke wait for it. */
  announce(emitFirst: () => void): void {
    const { subscribing, announcing } = scheduler;
    if (this.creator) this.feed(this.creator);
    this.creator = scheduler.subscribing = scheduler.announcing = undefined;
    this.announcing = true;
    scheduler.holds++;
    try {
      emitFirst();
    } finally {
      scheduler.holds--;
      this.announcing = false;
      scheduler.subscribing = subscribing;
      scheduler.announcing = announcing;
    }
    scheduler.flush();
  }

  /** Adds an edge, unless it would close a cycle: feedback is delivered in the next round instead. */
  feed(consumer: Vertex): void {
    if (this.consumer || (consumer.height <= this.height && consumer.reaches(this))) return;
    this.consumer = consumer;
    for (const raised: Vertex[] = [this]; raised.length > 0;) {
      const below = raised.pop()!;
      for (const above of below.dependants()) {
        if (above.height > below.height) continue;
        above.height = below.height + 1;
        raised.push(above);
      }
    }
  }

  private reaches(target: Vertex): boolean {
    const seen = new Set<Vertex>([this]);
    for (const vertex of seen) {
      if (vertex.height < target.height) for (const above of vertex.dependants()) seen.add(above);
    }
    return seen.has(target);
  }

  private dependants(): Vertex[] {
    const dependants = this.branches ? Array.from(this.branches) : [];
    if (this.consumer) dependants.push(this.consumer);
    return dependants;
  }
}
