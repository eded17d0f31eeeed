import type { OperatorFunction } from 'rxjs';
import { checkFunction, checkedKeys } from '../../changes/arguments.js';
import type { CacheChangeSet } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import type { LiveCollection } from '../../sources/live-collection.js';
import { operator } from '../../rows/boundary/operator.js';
import { filter } from '../filtering/filter.js';
import { type Live, liveFunction } from '../live.js';
import { Forest } from './forest.js';

/**
 * An item in a tree. The node stays the same while its item is replaced or gets another parent.
 * @example
 * const size = (node: TreeNode<Folder, string>) => node.children.count;
 */
export interface TreeNode<T, K> {
  /** The item's key. */
  readonly key: K;
  /** The current item. */
  readonly item: T;
  /** Undefined for a root. */
  readonly parent: TreeNode<T, K> | undefined;
  /** The number of its ancestors. O(depth). */
  readonly depth: number;
  /** Its children, in order of arrival. */
  readonly children: LiveCollection<CacheChangeSet<TreeNode<T, K>, K>>;
}

/**
 * A cache as a forest: the stream holds the roots, and each node its live children. An item whose parent key
 * is null, undefined or not present is a root, until that parent comes. A cycle errors the stream.
 *
 * Cost: O(1) a change, plus the children that get or lose their parent. Giving a parent to a node that has
 * children costs O(depth), once an edit, to rule out a cycle; once any `children` has been read, it also
 * costs the nodes below, each of which is refreshed if its depth has changed.
 * @param isListed Which nodes the stream holds, in place of the roots. It is asked again when a node's item, parent
 * or depth changes.
 * @example
 * folders.connect().pipe(transformToTree((folder) => folder.parentId));
 */
export function transformToTree<T, K>(
  parentKeyOf: (item: T) => NoInfer<K> | null | undefined,
  isListed?: Live<(node: TreeNode<T, K>) => boolean>,
): OperatorFunction<CacheChangeSet<T, K>, CacheChangeSet<TreeNode<T, K>, K>> {
  const call = 'transformToTree(parentKeyOf, isListed)';
  checkFunction(call, 'parentKeyOf', parentKeyOf);
  const nodes: OperatorFunction<CacheChangeSet<T, K>, CacheChangeSet<TreeNode<T, K>, K>> = operator<T>(
    'transformToTree',
    (vertex) => {
      const forest = new Forest(vertex, checkedKeys('transformToTree', parentKeyOf), isListed !== undefined);
      return (delta) => {
        checkKind('transformToTree', delta.rows, 'cache');
        forest.update(delta);
      };
    },
  );
  return isListed === undefined
    ? nodes
    : (source) => source.pipe(nodes, filter(liveFunction(call, 'isListed', isListed)));
}
