import { type MonoTypeOperatorFunction, Observable, Subscription } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { Mirror } from '../../changes/mirror.js';
import { runPublishing } from '../../propagation/run-publishing.js';
import { Publisher } from '../../propagation/publisher.js';

/** One upstream subscription, and the state that its late subscribers start from. */
class Connection<S extends ChangeSet> {
  readonly subscription = new Subscription();
  readonly publisher = new Publisher<S>();
  subscribers = 0;
  private readonly content = new Mirror('shareChanges');
  /** The latest changeset without its changes: it may carry a window. */
  private latest: S | undefined;

  open(source: Observable<S>): void {
    const { publisher, content } = this;
    const running = runPublishing('shareChanges', source, publisher, (changeSet) => {
      content.apply(changeSet);
      this.latest = { ...changeSet, changes: [] };
      publisher.stage(changeSet);
      publisher.deliver();
    });
    this.subscription.add(running);
  }

  stream(): Observable<S> {
    return this.publisher.open(() =>
      this.latest ? { ...this.latest, ...this.content.toInitial() } : ABSENT,
    );
  }
}

/**
 * Shares one upstream subscription, which lasts while there are subscribers. A late subscriber starts from
 * the current state. Use it in place of RxJS `share` and `shareReplay`.
 *
 * Cost: O(log n) a change; O(n) for a late subscriber.
 * @example
 * const sorted$ = flights.connect().pipe(sort(byDelay), shareChanges());
 */
export function shareChanges<S extends ChangeSet>(): MonoTypeOperatorFunction<S> {
  return (source) => {
    let current: Connection<S> | undefined;
    return new Observable<S>((subscriber) => {
      const fresh = !current || current.publisher.ending !== undefined;
      const connection = (current = fresh ? new Connection<S>() : current!);
      connection.subscribers++;
      subscriber.add(() => {
        if (--connection.subscribers > 0) return;
        if (current === connection) current = undefined;
        connection.subscription.unsubscribe();
      });
      if (fresh) connection.open(source);
      connection.stream().subscribe(subscriber);
    });
  };
}
