import type { ChangeSet } from '../../changes/change-set.js';
import type { Collection } from '../../sources/collection.js';
import type { RowId } from '../../structures/column.js';
import type { SteadyMap } from '../../structures/steady-map.js';
import type { GroupMembers } from '../grouping/group-members.js';
import { Branch } from './outline.js';
import type { GroupRow } from './table-rows.js';

let serials = 0;

export class GroupNode<T> extends Branch<GroupNode<T>> {
  count = 0;
  /** The count after the last edit; -1 in the edit that makes it. */
  toldCount = -1;
  /** Its place among the keys that its level always shows, or Infinity. */
  standing = Infinity;
  /** Made for the first group under it. */
  children: SteadyMap<unknown, GroupNode<T>> | undefined = undefined;
  /** The groups from the outermost down to this one; none for the root. */
  readonly chain: readonly GroupNode<T>[];
  readonly path: readonly unknown[];
  /** The input rows of an innermost group, in any order. */
  readonly origins: RowId[] = [];
  /** Its rows as a stream, if there are totals. */
  members: GroupMembers<T> | undefined = undefined;
  collection: Collection<T, ChangeSet<T>> | undefined = undefined;
  totals: unknown = undefined;
  header: GroupRow<unknown> | undefined = undefined;
  /** For how many more changes the outline keeps its items sorted, unless their order is read. At 0 they are not. */
  upkeep = 0;
  /** Its place in the order of arrival, among keys that have no order. */
  readonly serial = serials++;
  isTouched = false;

  constructor(
    readonly key?: unknown,
    parent?: GroupNode<T>,
  ) {
    super();
    this.parent = parent;
    this.chain = parent ? parent.chain.concat(this) : [];
    this.path = Object.freeze(this.chain.map((group) => group.key));
  }
}
