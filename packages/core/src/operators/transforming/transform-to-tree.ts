import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { CacheChangeSet } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import type { LiveCollection } from '../../sources/live-collection.js';
import { operator } from '../../rows/operator.js';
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
 * children costs O(depth), once an edit, to rule out a cycle.
 * @example
 * folders.connect().pipe(transformToTree((folder) => folder.parentId));
 */
export function transformToTree<T, K>(
  parentKeyOf: (item: T) => NoInfer<K> | null | undefined,
): OperatorFunction<CacheChangeSet<T, K>, CacheChangeSet<TreeNode<T, K>, K>> {
  checkFunction('transformToTree(parentKeyOf)', 'parentKeyOf', parentKeyOf);
  return operator<T>('transformToTree', (vertex) => {
    const forest = new Forest(vertex, parentKeyOf);
    return (delta) => {
      checkKind('transformToTree', delta.rows, 'cache');
      forest.update(delta);
    };
  });
}
