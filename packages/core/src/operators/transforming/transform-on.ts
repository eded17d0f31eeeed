import type { Observable, OperatorFunction } from 'rxjs';
import { checkFunction, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { operator } from '../../rows/boundary/operator.js';
import { type PerItem, perItem } from '../../rows/boundary/per-item.js';
import { UNCHANGED } from '../../rows/kept/projection.js';

/**
 * The latest value of each item's own stream. An item appears with its first value; a replaced item shows
 * the old value until its new stream emits.
 *
 * Cost: O(log n) a change or a value for a list, O(1) for a cache.
 * @param options `onRefresh`: subscribes again when an item is refreshed, in place of passing the refresh on.
 * @example
 * flights.connect().pipe(group((f) => f.origin), transformOn((g) => g.connect().pipe(sum((f) => f.delay))));
 */
export function transformOn<S extends ChangeSet, R>(
  project: (item: ItemOf<S>) => Observable<R>,
  options: { onRefresh?: boolean } = {},
): OperatorFunction<S, OneForOne<S, R>> {
  checkFunction('transformOn(project)', 'project', project);
  checkOptions('transformOn(project)', options, ['onRefresh']);
  return operator<ItemOf<S>>('transformOn', (vertex) =>
    perItem(vertex, latestOf(project, options.onRefresh)),
  );
}

export function latestOf<T, R>(streamOf: (item: T) => Observable<R>, onRefresh = false): PerItem<T, R> {
  return {
    streamOf,
    show: (_, { answered, value }) => (answered ? value : UNCHANGED),
    onRefresh,
    keepsOpen: true,
    windowRule: 'other items',
  };
}
