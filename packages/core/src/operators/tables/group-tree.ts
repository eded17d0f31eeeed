import { type ChangeSet, isSame } from '../../changes/change-set.js';
import { type Delta, MOVE, REMOVE } from '../../rows/passed/delta.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import { Collection } from '../../sources/collection.js';
import type { InnerCollections } from '../../sources/inner-collections.js';
import { Column, IntColumn, type RowId } from '../../structures/column.js';
import { GroupMembers } from '../grouping/group-members.js';
import { Branch } from './outline.js';
import type { GroupRow } from './table-rows.js';
import { ReusedList } from '../../structures/reused-list.js';
import { SteadyMap } from '../../structures/steady-map.js';

let serials = 0;

export class GroupNode<T> extends Branch<GroupNode<T>> {
  count = 0;
  /** The count after the last edit. */
  toldCount = 0;
  readonly children = new SteadyMap<unknown, GroupNode<T>>();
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
    this.chain = parent ? [...parent.chain, this] : [];
    this.path = Object.freeze(this.chain.map((group) => group.key));
  }
}

/** Which groups each row is in, on all levels at once. It sorts nothing. */
export class GroupTree<T> {
  readonly root = new GroupNode<T>();
  /** The groups that came, went or have another count, and whether the levels are new, until someone has read that. */
  readonly changed = new Set<GroupNode<T>>();
  isRegrouped = false;
  private levels: readonly ((item: T) => unknown)[] = [];
  /** By input row: its innermost group, and its position among that one's origins. */
  private readonly leaves = new Column<GroupNode<T>>();
  private readonly slots = new IntColumn();
  /** By level and input row, its number in its group's stream, plus one. */
  private readonly numbers: IntColumn[] = [];
  private readonly targets = new ReusedList<GroupNode<T> | undefined>();
  private readonly touched: GroupNode<T>[] = [];

  /** @param streams What keeps the groups' streams, if they are wanted. */
  constructor(private readonly streams: InnerCollections | undefined) {}

  leafOf(row: RowId): GroupNode<T> | undefined {
    return this.leaves.get(row);
  }

  /** Reads what an update reads first of a row. */
  glance(row: RowId): boolean {
    let sum = 0;
    for (const numbers of this.numbers) sum += numbers.get(row);
    return this.leaves.get(row) !== undefined && sum > 0;
  }

  /** Whether a row is in the groups that its item names. */
  isInPlace(item: T, row: RowId): boolean {
    return this.levels.every((keyOf, depth) => isSame(keyOf(item), this.leafOf(row)!.path[depth]));
  }

  /** The next update must touch all rows. */
  groupBy(levels: readonly ((item: T) => unknown)[]): void {
    this.levels = levels;
    this.isRegrouped = true;
    while (this.numbers.length < levels.length) this.numbers.push(new IntColumn());
  }

  update(delta: Delta<T>): void {
    const { touched, streams } = this;
    if (delta.initial)
      for (const column of [this.leaves, this.slots, ...this.numbers])
        column.reserve(delta.rows.members.width, delta.length);
    // A level's function may throw, or read a group's stream, so no group changes until all have answered.
    for (let i = 0; i < delta.length; i++) this.targets.push(this.targetOf(delta, i));
    for (let i = 0; i < delta.length; i++) this.regroup(delta, i, this.targets.at(i));
    this.targets.clear();
    for (let group = touched.pop(); group; group = touched.pop()) {
      group.isTouched = false;
      if (group.count !== group.toldCount) this.changed.add(group);
      group.toldCount = group.count;
      const news = group.members?.publish();
      if (news) streams!.stage(group.collection!, news);
      if (group.count > 0) continue;
      group.parent!.children.delete(group.key);
      group.parent = undefined;
      streams?.finish(group.collection!);
    }
    streams?.deliver();
  }

  /** The innermost group that a touched row belongs in now. One that is new is made, still empty. */
  private targetOf(delta: Delta<T>, i: number): GroupNode<T> | undefined {
    const { levels } = this;
    const reason = delta.reason(i);
    const from = this.leafOf(delta.row(i));
    const old = from?.chain ?? this.root.chain;
    let to = reason === REMOVE ? undefined : reason === MOVE ? from : this.root;
    for (let depth = 0; to && reason !== MOVE && depth < levels.length; depth++) {
      const key = levels[depth](delta.item(i));
      to =
        depth < old.length && old[depth].parent === to && isSame(old[depth].key, key)
          ? old[depth]
          : this.childOf(to, key, delta.rows);
    }
    return to;
  }

  private regroup(delta: Delta<T>, i: number, to: GroupNode<T> | undefined): void {
    const { numbers } = this;
    const row = delta.row(i);
    const from = this.leafOf(row);
    const old = from?.chain ?? this.root.chain;
    const chain = to?.chain ?? this.root.chain;
    for (let depth = 0; depth < old.length || depth < chain.length; depth++) {
      const left = depth < old.length ? old[depth] : undefined;
      const entered = depth < chain.length ? chain[depth] : undefined;
      if (left === entered) {
        if (this.streams) this.touch(left!, 0)!.stay(numbers[depth].get(row) - 1, delta, i);
        continue;
      }
      if (left) this.touch(left, -1)?.leave(numbers[depth].get(row) - 1);
      const number = entered && this.touch(entered, 1)?.enter(row);
      numbers[depth].set(row, (number ?? -1) + 1);
    }
    if (to !== from) this.move(row, from, to);
  }

  private move(row: RowId, from: GroupNode<T> | undefined, to: GroupNode<T> | undefined): void {
    const { slots } = this;
    const last = from?.origins.pop() ?? row;
    if (last !== row) {
      from!.origins[slots.get(row)] = last;
      slots.set(last, slots.get(row));
    }
    slots.set(row, to ? to.origins.push(row) - 1 : 0);
    this.leaves.set(row, to);
  }

  private childOf(parent: GroupNode<T>, key: unknown, rows: NumberedRows<T>): GroupNode<T> {
    let group = parent.children.get(key);
    if (group) return group;
    parent.children.set(key, (group = new GroupNode(key, parent)));
    if (this.streams) {
      group.members = new GroupMembers(rows);
      group.collection = this.streams.adopt(
        new Collection<T, ChangeSet<T>>(group.members.content, this.streams.vertex),
      );
    }
    return group;
  }

  private touch(group: GroupNode<T>, growth: number): GroupMembers<T> | undefined {
    if (!group.isTouched) this.touched.push(group);
    group.isTouched = true;
    group.count += growth;
    return group.members;
  }
}
