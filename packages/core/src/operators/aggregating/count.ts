import type { OperatorFunction } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';

/**
 * The number of items: at the start, then when it changes.
 *
 * Cost: O(1) an edit.
 * @example
 * mails.connect().pipe(filter((mail) => mail.unread), count());
 */
export function count<S extends ChangeSet>(): OperatorFunction<S, number> {
  return ofSize((size) => size);
}

/**
 * Whether there are no items: at the start, then when that changes.
 *
 * Cost: as `count`.
 * @example
 * results$.pipe(isEmpty()).subscribe((empty) => (hint.hidden = !empty));
 */
export function isEmpty<S extends ChangeSet>(): OperatorFunction<S, boolean> {
  return ofSize((size) => size === 0);
}

/** What `project` makes of the number of items: at the start, then when that differs. */
export function ofSize<S extends ChangeSet, R>(project: (size: number) => R): OperatorFunction<S, R> {
  return operator('count', (vertex) => {
    let latest: R | undefined;
    return ({ rows }) => {
      const result = project(rows.size);
      if (result !== latest) vertex.emit((latest = result));
    };
  });
}
