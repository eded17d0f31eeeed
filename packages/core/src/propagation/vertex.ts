import type { Tracer } from './probe.js';
import { Ending, Parcel, type Reads, type Receiver } from './receiver.js';
import { scheduler } from './scheduler.js';

/** One subscription in the dependency graph. It stands higher than everything that feeds it. */
export abstract class Vertex {
  height = 0;
  /** The last wave that has passed it. */
  wave = -1;
  /** The operator that it feeds. Without one, its values wait until all operators have run. */
  consumer: Vertex | undefined = undefined;
  /** The subscriptions to what this vertex publishes, if it shares anything. */
  branches: Set<Vertex> | undefined = undefined;
  /** What its receiver wants. Rows can be read only over a direct link; this is known from its first run on. */
  reads: Reads = 'changes';
  trace: Tracer | undefined = undefined;
  /** True for good once it has sent its ending, or its receiver has left. An operator runs no more after that. */
  hasEnded = false;
  /** True from when its last input speaks inside an announcement, until that goes on with its own first run. */
  protected isDue = false;
  /** The operator that subscribed to it. The edge is drawn at its first run, when its own height is known. */
  private creator: Vertex | undefined;
  /** True during its first run, whose emissions reach the receiver at once, whoever that is. */
  private isAnnouncing = false;

  constructor(readonly receiver: Receiver) {
    this.creator = receiver.owner ?? scheduler.subscribing;
  }

  /** Passes a value on: to an operator now, to a subscriber once all operators have run. */
  emit(value: unknown): void {
    this.trace?.emitted(value);
    if (this.reads === 'changes' && value instanceof Parcel) value = value.unpack();
    if (this.isAnnouncing) this.handOverFirst(value);
    else if (this.consumer) this.handOver(value);
    else scheduler.addDelivery(this, value);
  }

  end(ending: Ending): void {
    this.hasEnded = true;
    this.emit(ending);
  }

  /** An emission broke off, so its receiver may have missed it. One that has left has no use for the error. */
  abort(error: unknown): void {
    if (this.receiver.closed) throw error;
    this.end(new Ending(true, error));
  }

  handOver(value: unknown): void {
    if (!(value instanceof Ending)) this.receiver.next(value);
    else if (value.failed) this.receiver.error(value.error);
    else this.receiver.complete();
  }

  /**
   * Runs the emissions that must be synchronous with `subscribe`, and then those of the operators that waited
   * for them: one after the other, so that a long pipeline needs no deep stack. Edits wait until it is over.
   */
  announce(): void {
    scheduler.holding((hold) => {
      hold(1);
      scheduler.within(undefined, undefined, () => {
        let next = this.announceAlone();
        while (next?.isDue) next = next.announceAlone();
      });
    });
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
        above.raise(below.height + 1);
        raised.push(above);
      }
    }
  }

  protected abstract runFirst(): void;

  protected raise(height: number): void {
    this.height = height;
  }

  private handOverFirst(value: unknown): void {
    scheduler.within(scheduler.subscribing, this, () => this.handOver(value));
  }

  private announceAlone(): Vertex | undefined {
    if (this.creator) this.feed(this.creator);
    if (this.consumer) this.reads = this.receiver.reads ?? 'changes';
    this.creator = undefined;
    this.isDue = false;
    this.isAnnouncing = true;
    try {
      this.runFirst();
    } finally {
      this.isAnnouncing = false;
    }
    return this.consumer;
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
