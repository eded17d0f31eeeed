import { type MonoTypeOperatorFunction, NEVER, Subscription, concat } from 'rxjs';
import type { Receiver } from '../../propagation/receiver.js';
import { Stream } from '../../propagation/stream.js';

/**
 * Passes everything on but completion. An operator completes with its data, so without this, data that was
 * fetched once could not be searched, sorted or paged afterwards.
 *
 * Cost: none.
 * @example
 * fromBatches(fetchRows()).pipe(keepOpen(), page(request$));
 */
export function keepOpen<V>(): MonoTypeOperatorFunction<V> {
  return (source) =>
    source instanceof Stream
      ? new Stream<V>((receiver) => source.open(new Unending(receiver, source)))
      : concat(source, NEVER);
}

/** Stands in for a receiver, so that a direct link stays one. */
class Unending implements Receiver {
  readonly owner: Receiver['owner'];
  readonly reads: Receiver['reads'];
  private readonly subscription = new Subscription();

  /**
   * @param destination By RxJS's name for it, which is how foreign edges are found.
   * @param stream What it receives from, by which the inspector finds a view.
   */
  constructor(
    readonly destination: Receiver,
    readonly stream: object,
  ) {
    this.owner = destination.owner;
    this.reads = destination.reads;
    destination.add(() => this.subscription.unsubscribe());
  }

  get closed(): boolean {
    return this.subscription.closed;
  }

  add(teardown: () => void): void {
    this.subscription.add(teardown);
  }

  next(value: unknown): void {
    this.destination.next(value);
  }

  error(error: unknown): void {
    this.destination.error(error);
  }

  complete(): void {
    this.subscription.unsubscribe();
  }
}
