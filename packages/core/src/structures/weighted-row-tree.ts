import type { RowId } from './column.js';
import { type CountedNode, addToAncestors, total } from './counted-node.js';
import { RowTree } from './row-tree.js';

/** A sequence of rows that each have a weight, as the `weightOf` that it was made with gives it. */
export class WeightedRowTree extends RowTree {
  /** The total weight of the rows that stand before this one. */
  weightBefore(row: RowId): number {
    let node = this.leaves.get(row)!;
    let weight = total(node.weights!, node.children.indexOf(row));
    for (; node.parent; node = node.parent) weight += total(node.parent.weights!, node.slot);
    return weight;
  }

  /** The position of the row that holds a unit of the total weight, counted from 0. */
  indexAtWeight(weight: number): number {
    let index = 0;
    for (let node = this.root; ;) {
      let slot = 0;
      while (slot < node.children.length - 1 && weight >= node.weights![slot])
        weight -= node.weights![slot++];
      if (!node.counts) return index + slot;
      index += total(node.counts, slot);
      node = node.children[slot] as CountedNode;
    }
  }

  /** Reads a row's weight again. */
  reweigh(row: RowId): void {
    const leaf = this.leaves.get(row)!;
    const offset = leaf.children.indexOf(row);
    const difference = this.weightOf!(row) - leaf.weights![offset];
    leaf.weights![offset] += difference;
    addToAncestors(leaf, 0, difference);
  }
}
