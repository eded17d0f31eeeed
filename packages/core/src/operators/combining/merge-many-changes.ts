import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkOneOf, checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import { type Comparer, checkComparer } from '../sorting/comparers.js';
import type { Connectable } from './connectable.js';
import { manyStreams } from './many-streams.js';

/**
 * `mergeChanges` of each item's own collection: lists end to end, caches as `or`. When an item leaves, so
 * does its content. A cache's items count in order of arrival.
 *
 * Cost: O(log n) a change; an item that comes, goes or moves costs the size of its collection.
 * @param options A `kind`, as for `combine`, by default the source's; or for caches a `comparer`, by which the first
 * of the items under one key wins; or an object with both.
 * @example
 * folders.connect().pipe(mergeManyChanges((folder) => folder.mails.connect()));
 */
export function mergeManyChanges<S extends ChangeSet, Inner extends ChangeSet>(
  streamOf: (item: ItemOf<S>) => Connectable<Inner>,
  options?:
    Inner['kind'] | Comparer<ItemOf<Inner>> | { kind?: Inner['kind']; comparer?: Comparer<ItemOf<Inner>> },
): OperatorFunction<S, WithItem<Inner>> {
  const call = 'mergeManyChanges(streamOf, options)';
  checkFunction(call, 'streamOf', streamOf);
  const { kind, comparer } =
    typeof options === 'object'
      ? checkOptions(call, options, ['kind', 'comparer'])
      : typeof options === 'function'
        ? { kind: undefined, comparer: options }
        : { kind: options, comparer: undefined };
  if (kind !== undefined) checkOneOf<string>(call, 'kind', kind, ['list', 'cache']);
  if (comparer !== undefined) checkComparer(call, comparer);
  const guess = kind ?? (comparer && 'cache');
  return (source) => manyStreams('mergeManyChanges', source, 'merge', { guess, innerOf: streamOf, comparer });
}
