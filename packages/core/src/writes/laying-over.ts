import type { Observable, Subscription } from 'rxjs';
import type { ChangeSet } from '../changes/change-set.js';
import { keepOpen } from '../operators/feeds/keep-open.js';
import { type Operator, operator } from '../rows/boundary/operator.js';
import { Overlay } from './overlay.js';
import { PendingRows } from './pending-rows.js';
import type { WriteTable } from './write-table.js';
import type { Writer } from './writer.js';

/** The operator behind `withWrites`. It outlasts its source, since writes go on after the confirmed rows have stopped. */
export function layingOver(writer: Writer, table: WriteTable): Operator {
  const lookout = table.addedAs && new Lookout(writer, table, (source) => overlaid(source));
  const overlaid: Operator = <In extends ChangeSet, R>(source: Observable<In>) =>
    operator<unknown>('withWrites', (vertex) => {
      const pending = new PendingRows(writer, table);
      vertex.listen(table.netChanges.connect(), (changeSet) => pending.hear(changeSet));
      const overlay = new Overlay(vertex, pending, table);
      table.viewers.add(overlay);
      vertex.onTeardown(() => {
        table.viewers.delete(overlay);
        lookout?.hearOfClose(source);
      });
      return (delta) => overlay.update(delta);
    })<In, R>(keepOpen<In>()(source));
  return overlaid;
}

/**
 * With `addedAs`, only a confirmed row tells which key an add was given. So while an add is pending and no view is open, this
 * follows the confirmed rows of the view that closed last.
 */
class Lookout {
  private source: Observable<ChangeSet> | undefined = undefined;
  private subscription: Subscription | undefined = undefined;

  constructor(
    writer: Writer,
    private readonly table: WriteTable,
    private readonly overlaid: (source: Observable<ChangeSet>) => Observable<unknown>,
  ) {
    writer.observers.add({ made: () => this.review(), ended: () => this.review() });
  }

  hearOfClose(source: Observable<ChangeSet>): void {
    if (!this.subscription) this.source = source;
    this.review();
  }

  /** It waits for a microtask, as it may be called in a transaction, and another view may be about to open. */
  private review(): void {
    void Promise.resolve().then(() => {
      const { table, source, subscription } = this;
      if (table.addsUnderWay === 0) {
        this.subscription = undefined;
        subscription?.unsubscribe();
      } else if (source && !subscription && table.viewers.size === 0) {
        this.subscription = this.overlaid(source).subscribe({ error() {} });
      }
    });
  }
}
