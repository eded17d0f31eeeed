import { type ChangeSet, isSame } from '../../changes/change-set.js';
import { type Delta, MOVE, REMOVE } from '../../rows/passed/delta.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import { Collection } from '../../sources/collection.js';
import type { InnerCollections } from '../../sources/inner-collections.js';
import { NONE, append } from '../../structures/append.js';
import { Column, IntColumn, type RowId } from '../../structures/column.js';
import { GroupMembers } from '../grouping/group-members.js';
import type { Level } from './group-levels.js';
import { GroupNode } from './group-node.js';
import { LabelledRows } from './labelled-rows.js';
import { ReusedList } from '../../structures/reused-list.js';
import { SteadyMap, valuesOf } from '../../structures/steady-map.js';

/** Which groups each row is in, on all levels at once. It sorts nothing. */
export class GroupTree<T> {
  readonly root = new GroupNode<T>();
  /** The groups that came, went or have another count, and whether the levels are new, until someone has read that. */
  readonly changed = new Set<GroupNode<T>>();
  isRegrouped = false;
  /** Whether a row may be in several groups of one level. Then `labelled` knows which, and `leafOf` does not. */
  isLabelled = false;
  readonly labelled = new LabelledRows<T>((group, growth) => this.touch(group, growth));
  private levels: readonly Level<T>[] = [];
  private isSwitching = false;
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

  /** Whether a row is in the groups that its item names. */
  isInPlace(item: T, row: RowId): boolean {
    const leaves = this.isLabelled ? this.labelled.leavesOf(row) : [this.leafOf(row)!];
    return this.levels.every(({ keysOf }, depth) => {
      const [named, held] = [keysOf(item), new Set(leaves.map(({ path }) => path[depth]))];
      return named.length === held.size && named.every((key) => held.has(key));
    });
  }

  /** The next update must touch all rows. */
  groupBy(levels: readonly Level<T>[], rows: NumberedRows<T>): void {
    const { root } = this;
    const isLabelled = levels.some(({ keyOf }) => !keyOf);
    // The two ways of keeping rows know nothing of each other's, so they share no group.
    this.isSwitching = isLabelled !== this.isLabelled;
    this.isLabelled = isLabelled;
    this.levels = levels;
    this.isRegrouped = true;
    while (this.numbers.length < levels.length) this.numbers.push(new IntColumn());
    const groups = [...valuesOf(root.children)];
    for (const group of groups) for (const child of valuesOf(group.children)) groups.push(child);
    for (const group of groups) {
      group.standing = this.isSwitching ? Infinity : this.standingOf(group);
      this.touch(group, 0);
      if (!this.isSwitching) this.addStanding(group, rows);
      else if (group.parent === root) root.children!.delete(group.key);
    }
    this.addStanding(root, rows);
  }

  update(delta: Delta<T>): void {
    const { touched, streams } = this;
    if (this.isLabelled) this.regroupLabelled(delta);
    else this.regroupAll(delta);
    this.isSwitching = false;
    let emptied: GroupNode<T>[] = NONE;
    for (let group = touched.pop(); group; group = touched.pop()) {
      group.isTouched = false;
      if (group.count !== group.toldCount) this.changed.add(group);
      group.toldCount = group.count;
      const news = group.members?.publish();
      if (news) streams!.stage(group.collection!, news);
      if (group.count === 0 && group.standing === Infinity) emptied = append(emptied, group);
    }
    for (let i = 0; i < emptied.length; i++) this.drop(emptied[i]);
    streams?.deliver();
  }

  private regroupAll(delta: Delta<T>): void {
    if (delta.initial)
      for (const column of [this.leaves, this.slots, ...this.numbers])
        column.reserve(delta.rows.members.width, delta.length);
    // A level's function may throw, or read a group's stream, so no group changes until all have answered.
    for (let i = 0; i < delta.length; i++) this.targets.push(this.targetOf(delta, i));
    for (let i = 0; this.isSwitching && i < delta.length; i++) this.labelled.regroup(delta, i, []);
    for (let i = 0; i < delta.length; i++) this.regroup(delta, i, this.targets.at(i));
    this.targets.clear();
  }

  private regroupLabelled(delta: Delta<T>): void {
    const targets = Array.from({ length: delta.length }, (_, i) => {
      let groups = delta.reason(i) === REMOVE ? [] : [this.root];
      for (const { keysOf } of groups.length > 0 ? this.levels : []) {
        const keys = keysOf(delta.item(i));
        groups = groups.flatMap((parent) => keys.map((key) => this.childOf(parent, key, delta.rows)));
      }
      return groups;
    });
    for (let i = 0; this.isSwitching && i < delta.length; i++) this.regroup(delta, i, undefined);
    targets.forEach((leaves, i) => this.labelled.regroup(delta, i, leaves));
  }

  /** The innermost group that a touched row belongs in now. One that is new is made, still empty. */
  private targetOf(delta: Delta<T>, i: number): GroupNode<T> | undefined {
    const { levels } = this;
    const reason = delta.reason(i);
    const from = this.leafOf(delta.row(i));
    const old = from?.chain ?? this.root.chain;
    let to = reason === REMOVE ? undefined : reason === MOVE ? from : this.root;
    for (let depth = 0; to && reason !== MOVE && depth < levels.length; depth++) {
      const key = levels[depth].keyOf!(delta.item(i));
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
    let group = parent.children?.get(key);
    if (group) return group;
    (parent.children ??= new SteadyMap()).set(key, (group = new GroupNode(key, parent)));
    if (this.streams) {
      group.members = new GroupMembers(rows);
      group.collection = this.streams.adopt(
        new Collection<T, ChangeSet<T>>(group.members.content, this.streams.vertex),
      );
    }
    group.standing = this.standingOf(group);
    this.touch(group, 0);
    this.addStanding(group, rows);
    return group;
  }

  private standingOf({ key, path }: GroupNode<T>): number {
    return this.levels[path.length - 1]?.always.get(key) ?? Infinity;
  }

  /** Makes the groups that always show under a parent. */
  private addStanding(parent: GroupNode<T>, rows: NumberedRows<T>): void {
    for (const key of this.levels[parent.path.length]?.always.keys() ?? []) this.childOf(parent, key, rows);
  }

  /** An empty group goes, with those that always show under it. */
  private drop(group: GroupNode<T>): void {
    const { parent, key } = group;
    if (!parent) return;
    if (parent.children?.get(key) === group) parent.children.delete(key);
    group.parent = undefined;
    this.changed.add(group);
    this.streams?.finish(group.collection!);
    for (const child of [...valuesOf(group.children)]) this.drop(child);
  }

  private touch(group: GroupNode<T>, growth: number): GroupMembers<T> | undefined {
    if (!group.isTouched) this.touched.push(group);
    group.isTouched = true;
    group.count += growth;
    return group.members;
  }
}
