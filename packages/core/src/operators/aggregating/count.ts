import { type OperatorFunction, distinctUntilChanged, map, pipe } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { observing } from '../base/observing.js';

/**
 * The number of items: at the start, then when it changes.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache.
 * @example
 * mails.connect().pipe(filter((mail) => mail.unread), count());
 */
export function count<S extends ChangeSet>(): OperatorFunction<S, number> {
  const sizes: OperatorFunction<S, number> = observing<unknown, number>(
    'count',
    (vertex, content) => () => vertex.emit(content.size),
  );
  return pipe(sizes, distinctUntilChanged());
}

/**
 * Whether there are no items: at the start, then when that changes.
 *
 * Cost: as `count`.
 * @example
 * results$.pipe(isEmpty()).subscribe((empty) => (hint.hidden = !empty));
 */
export function isEmpty<S extends ChangeSet>(): OperatorFunction<S, boolean> {
  return pipe(
    count<S>(),
    map((size) => size === 0),
    distinctUntilChanged(),
  );
}
