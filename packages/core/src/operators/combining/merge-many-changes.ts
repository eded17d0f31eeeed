import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import type { Connectable } from './connectable.js';
import { manyStreams } from './many-streams.js';

/**
 * `mergeChanges` of each item's own collection: lists end to end, caches as `or`. When an item leaves, so
 * does its content. A cache's items count in order of arrival.
 *
 * Cost: O(log n) a change; an item that comes, goes or moves costs the size of its collection.
 * @param kind As for `combine`; by default the source's kind.
 * @example
 * folders.connect().pipe(mergeManyChanges((folder) => folder.mails.connect()));
 */
export function mergeManyChanges<S extends ChangeSet, Inner extends ChangeSet>(
  streamOf: (item: ItemOf<S>) => Connectable<Inner>,
  kind?: Inner['kind'],
): OperatorFunction<S, WithItem<Inner>> {
  checkFunction('mergeManyChanges(streamOf)', 'streamOf', streamOf);
  return (source) => manyStreams('mergeManyChanges', source, 'merge', kind, streamOf);
}
