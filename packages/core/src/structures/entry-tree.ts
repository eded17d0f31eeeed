import { CountedTree } from './counted-tree.js';
import { type Entry, type TreeNode, addToAncestors, total } from './tree-node.js';

/** A counted tree whose entries know their leaf, so that an entry's position is found in O(log n). */
export class EntryTree<E extends Entry> extends CountedTree<E> {
  constructor(weightOf?: (entry: E) => number) {
    super(weightOf, true);
  }

  indexOf(entry: E): number {
    let node = entry.place as TreeNode;
    let index = node.children.indexOf(entry);
    for (; node.parent; node = node.parent) index += total(node.parent.counts!, node.slot);
    return index;
  }

  /** Negative if `a` stands before `b`. It climbs only to their common ancestor. */
  compare(a: E, b: E): number {
    let left = a.place as TreeNode;
    let right = b.place as TreeNode;
    if (left === right) return left.children.indexOf(a) - left.children.indexOf(b);
    while (left.parent !== right.parent) {
      left = left.parent!;
      right = right.parent!;
    }
    return left.slot - right.slot;
  }

  remove(entry: E): void {
    const leaf = entry.place as TreeNode;
    this.removeFrom(leaf, leaf.children.indexOf(entry));
  }

  /** The total weight of the entries that stand before this one. */
  weightBefore(entry: E): number {
    let node = entry.place as TreeNode;
    let weight = total(node.weights!, node.children.indexOf(entry));
    for (; node.parent; node = node.parent) weight += total(node.parent.weights!, node.slot);
    return weight;
  }

  /** Reads an entry's weight again. */
  reweigh(entry: E): void {
    const leaf = entry.place as TreeNode;
    const offset = leaf.children.indexOf(entry);
    const difference = this.weightOf!(entry) - leaf.weights![offset];
    leaf.weights![offset] += difference;
    addToAncestors(leaf, 0, difference);
  }
}
