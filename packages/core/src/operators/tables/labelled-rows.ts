import type { Delta } from '../../rows/passed/delta.js';
import { Column, type RowId } from '../../structures/column.js';
import type { GroupMembers } from '../grouping/group-members.js';
import type { GroupNode } from './group-node.js';

/** A row's number in a group's stream; and in an innermost group, its position among the origins, or else -1. */
interface Seat {
  readonly number: RowId;
  slot: number;
}

/** Which groups each row is in, where it may be in several on one level. A group counts it once. */
export class LabelledRows<T> {
  private readonly seats = new Column<Map<GroupNode<T>, Seat>>();

  /** @param touch Notes that a group changes, and by how many rows. */
  constructor(private readonly touch: (group: GroupNode<T>, growth: number) => GroupMembers<T> | undefined) {}

  leavesOf(row: RowId): GroupNode<T>[] {
    return [...(this.seats.get(row) ?? [])].filter(([, { slot }]) => slot >= 0).map(([leaf]) => leaf);
  }

  has(row: RowId, group: GroupNode<T>): boolean {
    return this.seats.get(row)?.has(group) === true;
  }

  /** Has a touched row be in these innermost groups and those around them, and in no others. */
  regroup(delta: Delta<T>, i: number, leaves: readonly GroupNode<T>[]): void {
    const row = delta.row(i);
    const seats = this.seats.get(row) ?? new Map<GroupNode<T>, Seat>();
    const [innermost, groups] = [new Set(leaves), new Set(leaves.flatMap(({ chain }) => chain))];
    for (const [group, seat] of seats) {
      if (!innermost.has(group)) this.unlist(group, seat);
      if (groups.has(group)) {
        this.touch(group, 0)?.stay(seat.number, delta, i);
      } else {
        this.touch(group, -1)?.leave(seat.number);
        seats.delete(group);
      }
    }
    for (const group of groups) {
      const seat = seats.get(group) ?? { number: this.touch(group, 1)?.enter(row) ?? -1, slot: -1 };
      if (innermost.has(group) && seat.slot < 0) seat.slot = group.origins.push(row) - 1;
      seats.set(group, seat);
    }
    this.seats.set(row, seats.size > 0 ? seats : undefined);
  }

  private unlist(group: GroupNode<T>, seat: Seat): void {
    if (seat.slot < 0) return;
    const last = group.origins.pop()!;
    if (seat.slot < group.origins.length) {
      group.origins[seat.slot] = last;
      this.seats.get(last)!.get(group)!.slot = seat.slot;
    }
    seat.slot = -1;
  }
}
