import { FenwickTree } from '../structures/fenwick-tree.js';
import { countBelow, longestIncreasing } from '../structures/sequences.js';
import type { ListChange } from './change-set.js';
import { ListWriter } from './list-writer.js';

export const NOWHERE = -1;

/**
 * Where one item stood in a list before an edit and where it stands after. The items that no placement
 * names keep their order. Unlike the indexes of changes, these do not depend on one another.
 */
export interface Placement<T> {
  from: number;
  to: number;
  previous: T;
  item: T;
  /** What to say of an item that stays, besides a move. */
  update: 'replace' | 'refresh' | undefined;
}

export function place<T>(from: number, to: number, item: T): Placement<T> {
  return { from, to, previous: item, item, update: undefined };
}

/** Turns placements into changes: removes, then updates and moves, then adds. O(k log k). */
export function placementsToChanges<T>(placements: readonly Placement<T>[]): ListChange<T>[] {
  if (placements.length === 0) return [];
  if (placements.length > 1 || placements[0].from < 0 || placements[0].to < 0)
    return manyToChanges(placements);
  // The commonest edit: one item that stays.
  const { from, to, item } = placements[0];
  const update = updateAt(from, placements[0]);
  if (from === to) return update ? [update] : [];
  const move: ListChange<T> = { reason: 'move', index: to, item, previousIndex: from };
  return update ? [update, move] : [move];
}

function manyToChanges<T>(placements: readonly Placement<T>[]): ListChange<T>[] {
  const writer = new ListWriter<T>();
  const removed = placements.filter(({ from, to }) => from >= 0 && to < 0).sort((a, b) => a.from - b.from);
  const kept = placements.filter(({ from, to }) => from >= 0 && to >= 0).sort((a, b) => a.from - b.from);
  const added = placements.filter(({ from, to }) => from < 0 && to >= 0).sort((a, b) => a.to - b.to);

  removed.forEach(({ from, previous }, gone) => writer.remove(from - gone, previous));
  if (kept.length > 0) {
    // Positions in the list as it is between the removes and the adds.
    const removedAt = removed.map(({ from }) => from);
    const addedAt = added.map(({ to }) => to);
    const from = kept.map((placement) => placement.from - countBelow(removedAt, placement.from));
    const to = kept.map((placement) => placement.to - countBelow(addedAt, placement.to));
    kept.forEach((placement, i) => {
      const update = updateAt(from[i], placement);
      if (update) writer.push(update);
    });
    findMoves(from, to, (i, previousIndex, index) =>
      writer.push({ reason: 'move', index, item: kept[i].item, previousIndex }),
    );
  }
  for (const { to, item } of added) writer.add(to, item);
  return writer.take();
}

function updateAt<T>(index: number, { update, item, previous }: Placement<T>): ListChange<T> | undefined {
  return update === 'replace'
    ? { reason: update, index, item, previous }
    : update && { reason: update, index, item };
}

/**
 * The moves that take item i from `from[i]` (ascending) to `to[i]`. An item's gap is the number of items
 * before it that do not move. Of the items whose gap is unchanged, the longest run that is already in order
 * stays; each of the others moves once.
 */
function findMoves(from: number[], to: number[], move: (i: number, from: number, to: number) => void): void {
  const targets = Int32Array.from(to).sort();
  const rank = to.map((target) => countBelow(targets, target));
  const stays = longestIncreasing(rank.map((r, i) => (from[i] - i === to[i] - r ? r : -1)));
  const byRank = new Int32Array(rank.length);
  rank.forEach((r, i) => (byRank[r] = i));
  const leaving = Int32Array.from(from.keys()).filter((i) => !stays[i]);
  const landing = byRank.filter((i) => !stays[i]);

  // Every mover's old and new spot lie on one line, ordered by gap. An index is then a gap plus the
  // occupied spots before it.
  const oldSpot = new Int32Array(from.length);
  const oldGap = new Int32Array(from.length);
  const newSpot = new Int32Array(landing.length);
  const occupied = new FenwickTree(2 * landing.length);
  for (let left = 0, landed = 0; left + landed < 2 * landing.length;) {
    const gap = left < leaving.length ? from[leaving[left]] - left : Infinity;
    const spot = left + landed;
    if (landed < landing.length && to[landing[landed]] - landed <= gap) {
      newSpot[landed++] = spot;
    } else {
      oldGap[leaving[left]] = gap;
      oldSpot[leaving[left++]] = spot;
      occupied.add(spot, 1);
    }
  }
  landing.forEach((i, landed) => {
    const source = oldGap[i] + occupied.sumBefore(oldSpot[i]);
    occupied.add(oldSpot[i], -1);
    const target = to[i] - landed + occupied.sumBefore(newSpot[landed]);
    occupied.add(newSpot[landed], 1);
    if (source !== target) move(i, source, target);
  });
}
