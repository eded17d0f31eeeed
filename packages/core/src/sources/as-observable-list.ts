import type { Observable } from 'rxjs';
import type { ListChangeSet } from '../changes/change-set.js';
import type { ObservableList } from './live-collection.js';
import { ListStore } from './stores.js';
import { View } from './view.js';

class ListView<T> extends View<T, ListChangeSet<T>> implements ObservableList<T> {
  declare protected readonly content: ListStore<T>;

  at(index: number): T {
    return this.content.at('at(index)', index);
  }

  indexOf(item: T): number {
    return this.content.indexOf(item);
  }

  includes(item: T): boolean {
    return this.indexOf(item) >= 0;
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
  return new ListView('asObservableList', stream, new ListStore<T>());
}
