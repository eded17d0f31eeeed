import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { operator } from '../../rows/boundary/operator.js';
import { type Live } from '../live.js';
import { perItem } from '../../rows/boundary/per-item.js';

/**
 * The items whose own stream last said true, or whose Promise did, in source order. An item that has not answered yet is left out.
 * `test` runs again when an item is replaced or refreshed.
 *
 * Cost: O(log n) a change or an answer for a list, O(1) for a cache.
 * @example
 * devices.connect().pipe(filterOn((device) => device.online$));
 */
export function filterOn<S extends ChangeSet>(
  test: (item: ItemOf<S>) => Live<boolean> | PromiseLike<boolean>,
): OperatorFunction<S, WithItem<S>> {
  return withVerdict('filterOn', test, true);
}

/** The items that pass; or, if `verdict` is false, those that fail or have not answered. */
export function withVerdict<S extends ChangeSet>(
  name: string,
  test: (item: ItemOf<S>) => Live<boolean> | PromiseLike<boolean>,
  verdict: boolean,
): OperatorFunction<S, WithItem<S>> {
  checkFunction(`${name}(test)`, 'test', test);
  return operator<ItemOf<S>>(name, (vertex) =>
    perItem<ItemOf<S>, boolean>(vertex, {
      streamOf: test,
      show: (item, { value }) => (Boolean(value) === verdict ? item : ABSENT),
      onRefresh: true,
      keepsOpen: false,
      windowRule: 'drop',
    }),
  );
}
