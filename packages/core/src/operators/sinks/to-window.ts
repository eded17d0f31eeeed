import type { OperatorFunction } from 'rxjs';
import type { ItemOf, ListChangeSet } from '../../changes/change-set.js';
import { observing } from '../../rows/boundary/observing.js';

export const NO_WINDOW =
  'toWindow: the stream has no window. Put it after virtualize or page, with only operators between that keep the rows one for one';

/**
 * The items of a `virtualize` or a `page` as a frozen array, beside the fields of its window, for each changeset.
 * While only the window changes, the array stays the same.
 *
 * Cost: O(size) a changeset.
 * @example
 * rows$.pipe(virtualize(request$), toWindow()).subscribe(({ items, offset, total }) => render(items, offset, total));
 */
export function toWindow<S extends ListChangeSet<unknown>>(): OperatorFunction<
  S,
  { readonly items: readonly ItemOf<S>[] } & (S extends { window: infer Known }
    ? Known
    : { offset: number; size: number; total: number; page?: number; pageCount?: number })
> {
  return observing('toWindow', (vertex) => {
    let items: readonly unknown[];
    return (delta) => {
      const { rows } = delta;
      if (!rows.window) throw new TypeError(NO_WINDOW);
      if (delta.initial || delta.length > 0) items = Object.freeze(rows.itemsOf());
      vertex.emit({ items, ...rows.window });
    };
  });
}
