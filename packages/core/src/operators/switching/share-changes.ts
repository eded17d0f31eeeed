import { type MonoTypeOperatorFunction, type Observable, Subscription } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { ABSENT, type Absent } from '../../changes/check-change.js';
import { Publisher } from '../../propagation/publisher.js';
import type { Ending } from '../../propagation/receiver.js';
import { runPublishing } from '../../propagation/run-publishing.js';
import { Stream } from '../../propagation/stream.js';
import type { Vertex } from '../../propagation/vertex.js';
import { Delta } from '../../rows/passed/delta.js';
import { CopiedTable } from '../../rows/boundary/copied-table.js';
import { RowInput } from '../../rows/boundary/row-input.js';

/** One upstream subscription, and a copy of its rows: a subscriber may come while those above are changing. */
class SharedSubscription {
  readonly subscription = new Subscription();
  readonly publisher = new Publisher<ChangeSet>();
  subscribers = 0;
  private readonly table = new CopiedTable();
  private started = false;
  /** The latest changeset without its changes: it may carry a window. */
  private latest: ChangeSet | undefined;

  open(source: Observable<ChangeSet>): void {
    const { publisher, table } = this;
    const running = runPublishing('shareChanges', this, (vertex) => {
      const input = vertex.attach(new RowInput(vertex, source, 'both'));
      return () => {
        const delta = input.read()!;
        if (delta.isBlank) return;
        table.follow(delta);
        this.started = true;
        this.latest = delta.changeSet && { ...delta.changeSet, changes: [] };
        publisher.stage(table.publish());
        publisher.deliver();
      };
    });
    this.subscription.add(running);
  }

  readonly current = ({ reads }: Vertex): Delta<unknown> | Absent => {
    if (!this.started) return ABSENT;
    const initial = new Delta(this.table.rows, true);
    if (this.latest && reads !== 'rows') initial.changeSet = { ...this.latest, ...initial.unpack() };
    return initial;
  };

  end(ending: Ending): void {
    this.publisher.end(ending);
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
    let current: SharedSubscription | undefined;
    return new Stream<S>((receiver) => {
      const fresh = !current || current.publisher.ending !== undefined;
      const shared = (current = fresh ? new SharedSubscription() : current!);
      shared.subscribers++;
      receiver.add(() => {
        if (--shared.subscribers > 0) return;
        if (current === shared) current = undefined;
        shared.subscription.unsubscribe();
      });
      if (fresh) shared.open(source);
      shared.publisher.subscribe(receiver, shared.current);
      return undefined;
    });
  };
}
