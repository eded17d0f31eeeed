import type { Observable } from 'rxjs';
import type { ListChange, ListChangeSet } from '../changes/change-set.js';
import { checkKind } from '../changes/check-change.js';
import { invertChange } from '../changes/invert-changes.js';
import { ListBacking } from './list-backing.js';
import type { ObservableList } from './live-collection.js';
import { View } from './view.js';

const NAME = 'asObservableList';

class ListView<T> extends View<T, ListChangeSet<T>> implements ObservableList<T> {
  declare protected readonly content: ListBacking<T>;

  constructor(stream: Observable<ListChangeSet<T>>) {
    super(new ListBacking<T>());
    this.follow(NAME, stream, (vertex) => {
      const input = vertex.changes(stream);
      return () => {
        const changeSet = input.take();
        if (!changeSet?.changes.length) return;
        checkKind(NAME, changeSet, 'list');
        this.applyWhole(changeSet.changes);
        this.changed(this.content.publish(changeSet.changes)!);
        this.deliver();
      };
    });
  }

  at(index: number): T {
    return this.content.at('at(index)', index);
  }

  indexOf(item: T): number {
    return this.content.indexOf(item);
  }

  includes(item: T): boolean {
    return this.indexOf(item) >= 0;
  }

  /** If a change does not fit, those before it are taken back. */
  private applyWhole(changes: readonly ListChange<T>[]): void {
    const { content } = this;
    let applied = 0;
    try {
      for (; applied < changes.length; applied++) {
        content.check(NAME, changes[applied]);
        content.apply(changes[applied]);
      }
    } catch (error) {
      while (applied > 0) content.apply(invertChange(changes[--applied]));
      throw error;
    }
  }
}

/**
 * Keeps a list stream's content readable until it is disposed. If the stream fails, its error reaches those
 * who `connect()`, and stands in `error`.
 *
 * Cost: O(log n) a change.
 * @example
 * const board = asObservableList(flights.connect().pipe(top(20, byDelay)));
 * console.log(board.at(0));
 */
export function asObservableList<T>(
  stream: Observable<ListChangeSet<T>>,
): ObservableList<T> & { readonly error: unknown } {
  return new ListView(stream);
}
