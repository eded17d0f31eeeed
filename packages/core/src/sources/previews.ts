import { type Observable, Subject, filter, map } from 'rxjs';
import type { Change } from '../changes/change-set.js';
import { type ItemReason, itemsByReason } from '../changes/items-by-reason.js';
import { safely } from '../propagation/scheduler.js';

/**
 * A source's before-events. An edit is complete before anyone hears of it, so that a rollback tells no one;
 * the old state is then shown by undoing the edit for a moment.
 */
export class Previews<T> {
  private readonly edits = new Subject<readonly Change<T>[]>();

  constructor(private readonly showOldState: (shown: boolean) => void) {}

  /** What `project` makes of each edit, unless that is undefined. */
  select<V>(project: (changes: readonly Change<T>[]) => V | undefined): Observable<V> {
    return this.edits.pipe(
      map((changes) => {
        // For each subscriber, since one who edits brings the newest state back.
        this.showOldState(true);
        return project(changes);
      }),
      filter((value) => value !== undefined),
    );
  }

  items(reason: ItemReason): Observable<readonly T[]> {
    return this.select((changes) => {
      const items = itemsByReason(changes, [reason]);
      return items.length > 0 ? items : undefined;
    });
  }

  fire(changes: readonly Change<T>[]): void {
    if (changes.length === 0) return;
    safely(() => this.edits.next(changes), changes);
    this.showOldState(false);
  }

  complete(): void {
    this.edits.complete();
  }
}
